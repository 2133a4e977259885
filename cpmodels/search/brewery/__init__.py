"""The search for a brewery's plan."""
