"""Where a drone may fly, and the shortest paths there."""
