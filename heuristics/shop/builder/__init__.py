"""The schedule builder, for any mix of features.

Arcs, machines and resources each answer two requests: the earliest fit for a task, and to book it.
"""
