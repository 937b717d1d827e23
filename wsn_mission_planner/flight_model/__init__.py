"""The one place that knows how a drone moves, and what that costs in time and energy.

`flight.fly` times any waypoints. `routes` builds a plan's routes with it, and `estimate` fits the
quick approximation that the search and the lower bound use.
"""
