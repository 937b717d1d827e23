"""Before a live flight: find the vehicles, make a fleet of them, and check it."""
