"""Going on from an old schedule, after the shop has changed or time has passed."""
