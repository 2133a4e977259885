"""Simulated annealing at three grains: the order of jobs, the places of tasks, and machines' queues."""
