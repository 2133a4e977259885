"""Problem and result files. `reading` and `writing` are the way in; the rest is a module a format."""
