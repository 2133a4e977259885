"""Annealing for jobs of one task, where a move changes the queues of two machines at most."""
