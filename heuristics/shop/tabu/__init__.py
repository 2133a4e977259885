"""Tabu search on the critical path, for the makespan of shops without stops, deadlines or a buffer."""
