"""Runs methods on many files with several seeds, keeps every run, and sums them up."""
