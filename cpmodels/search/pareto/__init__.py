"""The trade-offs between a shop's measures: its Pareto front."""
