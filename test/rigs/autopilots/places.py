"""Where the test flights take place, worked out without the product's projection."""

import math

import numpy as np
import shapely
from pyproj import Geod

ORIGIN = (47.1, 8.2)
PADS = [(0.0, 0.0), (0.0, 25.0), (0.0, -25.0)]
_ELLIPSOID = Geod(ellps="WGS84")


def place_at(x: float, y: float) -> tuple[float, float]:
    """Return the latitude and longitude of a point."""
    longitude, latitude, _ = _ELLIPSOID.fwd(
        *ORIGIN[::-1], math.degrees(math.atan2(x, y)), math.hypot(x, y)
    )
    return latitude, longitude


def local_track(vehicle) -> list[tuple[float, float, float, float]]:
    """Return the time, x, y and height of each point that a vehicle has flown through."""
    times, latitudes, longitudes, heights = np.array(vehicle.track).T
    origin = np.full((2, len(times)), np.array(ORIGIN[::-1])[:, None])
    bearings, _, metres = _ELLIPSOID.inv(*origin, longitudes, latitudes)
    xs, ys = metres * np.sin(np.radians(bearings)), metres * np.cos(np.radians(bearings))
    return [tuple(row) for row in np.column_stack([times, xs, ys, heights]).tolist()]


def flown_line(vehicle) -> shapely.LineString:
    return shapely.LineString([point[1:3] for point in local_track(vehicle)])
