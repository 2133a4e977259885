"""The shop problem: its data, its schedules and their checker. Nothing here imports a solver."""
