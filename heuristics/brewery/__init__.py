"""Searches over the list of a brewery's batches."""
