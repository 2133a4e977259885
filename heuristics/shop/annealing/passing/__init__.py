"""The makespan of a flow line in which jobs may pass each other between stages."""
