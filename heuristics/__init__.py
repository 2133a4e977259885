"""Warm starts for cpmodels: NumPy arrays in, sequences out. Internal; not a public interface."""
