"""Cross-validation: the two models, the heuristics and the checker held against each other."""
