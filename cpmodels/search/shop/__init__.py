"""How a shop is searched."""
