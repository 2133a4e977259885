"""What a search returns, for either kind of problem, and the entry to the checkers."""
