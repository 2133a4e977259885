"""The brewery problem: its data, its plans and their checker. Nothing here imports a solver."""
