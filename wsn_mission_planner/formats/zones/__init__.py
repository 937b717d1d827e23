"""Read no-fly zones, obstacles and boundaries from the files that people keep them in."""
