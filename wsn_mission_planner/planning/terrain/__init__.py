"""Plan over hills: the surface and the levels, the ground to stay off, and what the radio sees."""
