"""A shop's core form: tasks with modes, arcs between them, machines and resources."""
