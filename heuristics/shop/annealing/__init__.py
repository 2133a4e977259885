"""Simulated annealing for the shops that no special heuristic covers."""
