"""Warm starts for shops."""
