"""A brewery's core form, with its bounds and its greedy plan."""
