"""What the ground station and a drone tell each other."""
