"""Lower bounds on a plan's objective."""
