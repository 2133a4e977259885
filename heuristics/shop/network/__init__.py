"""Tabu search for the makespan, on any network of arcs, machines and workers."""
