"""Distances and zones, as the search sees them."""
