"""The search: warm starts, CP-SAT and LNS under one time budget."""
