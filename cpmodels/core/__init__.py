"""The core forms: problems as indices and whole numbers, which every model and heuristic takes."""
