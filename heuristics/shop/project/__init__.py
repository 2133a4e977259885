"""A genetic search for the makespan where tasks share resources by amounts, as a project's activities do."""
