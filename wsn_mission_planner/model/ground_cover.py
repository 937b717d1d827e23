"""Find a place in a field whose ground is not known."""

from collections.abc import Mapping

import numpy as np

from wsn_mission_planner.model.field import Field
from wsn_mission_planner.model.height_grid import HeightGrid
from wsn_mission_planner.model.settings import Settings
from wsn_mission_planner.model.values import Point


def sites_of(field: Field, settings: Settings) -> dict[str, Point]:
    """Return the sensors, the home and the listed pads, under the words that a message uses."""
    return {
        **{f"sensor {sensor.id!r}": (sensor.x, sensor.y) for sensor in field.sensors},
        "the home": settings.home or field.centre,
        **{f"the pad of {spec.name}": spec.pad for spec in settings.fleet if spec.pad},
    }


def first_gap(grid: HeightGrid, sites: Mapping[str, Point]) -> tuple[str, Point] | None:
    """Return a place without a height, at the sites or between them, in words and as a point."""
    names, points = list(sites), np.array(list(sites.values()), dtype=float)
    if len(missing := np.flatnonzero(np.isnan(grid.at(*points.T)))):
        more = f" and {len(missing) - 1:,} more places" if len(missing) > 1 else ""
        return f"at {names[missing[0]]}{more}", sites[names[missing[0]]]
    rows, columns = np.nonzero(np.isnan(grid.z_m))
    if not len(rows):
        return None
    import shapely

    xs, ys = grid.west_m + columns * grid.spacing_m, grid.south_m + rows * grid.spacing_m
    hull = shapely.multipoints(points).convex_hull.buffer(grid.spacing_m / 2)
    for node in np.flatnonzero(shapely.contains_xy(hull, xs, ys)):
        nearest = int(np.hypot(*(points - (xs[node], ys[node])).T).argmin())
        return f"between the sensors, near {names[nearest]}", (float(xs[node]), float(ys[node]))
    return None
