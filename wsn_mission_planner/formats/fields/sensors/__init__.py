"""Which rows become sensors."""
