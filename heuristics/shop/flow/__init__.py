"""Heuristics for permutation flow shops."""
