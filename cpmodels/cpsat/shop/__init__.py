"""The shop's CP-SAT model: variables, then a module for each feature."""
