"""The user's own constraints: recorded once, stated again in each model, and recognised in the core form."""
