"""When the ground station replans, and what it then asks of the planner."""
