"""Read the ground under a field from elevation rasters."""
