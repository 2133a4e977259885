"""The public functions that join several parts: solving, writing and the examples."""
