"""Runs the MiniZinc models: data in, schedule out."""
