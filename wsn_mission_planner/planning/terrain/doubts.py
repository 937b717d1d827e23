"""Warn where the ground is too rugged for its grid to settle a pad's height or a link."""

import numpy as np

from wsn_mission_planner.model import Plan
from wsn_mission_planner.model.terrain import Terrain

# Smaller errors are usual, and well within the sight margin and any sensible altitude.
_DOUBTFUL_M = 2.0
_SHARES = np.linspace(0, 1, 33)[1:]


def rugged_ground_warnings(plan: Plan) -> list[str]:
    """Return a warning for pads beside a cliff, and one for links that pass a cliff's edge."""
    if (terrain := plan.field.terrain) is None:
        return []
    warnings = []
    error_m, name = max((float(terrain.error.at(*d.pad)), d.name) for d in plan.drones)
    if error_m > _DOUBTFUL_M:
        warnings.append(
            f"the ground at the pad of {name} is uncertain by {error_m:.0f} m, and its heights "
            "count from there: choose flatter ground, or raise altitude by as much"
        )
    if doubted := _doubtful_links(plan, terrain):
        warnings.append(
            f"the links to {len(doubted)} of the sensors pass a cliff's edge, which may block "
            f"them; the first is {doubted[0]!r}"
        )
    return warnings


def _doubtful_links(plan: Plan, terrain: Terrain) -> list[str]:
    """Return the sensors whose line to the drone, in mid-reading, is within the ground's error."""
    doubted = []
    for route in (each for each in plan.routes if each.readings):
        track, sensors = np.array(route.track), [reading.sensor for reading in route.readings]
        middles_s = [(reading.start_s + reading.end_s) / 2 for reading in route.readings]
        drones = np.array([np.interp(middles_s, track[:, 0], axis) for axis in track.T[1:]])
        x, y = np.array([(s.x, s.y) for s in map(plan.sensors_by_id.__getitem__, sensors)]).T
        feet = np.array([x, y, terrain.ground.at(x, y)])
        x, y, z = feet[..., None] + (drones - feet)[..., None] * _SHARES
        errors_m = np.asarray(terrain.error.at(x, y))
        errors_m = np.maximum(errors_m, errors_m[:, :1] * (1 - _SHARES))  # the sensor's own
        is_near = (errors_m > _DOUBTFUL_M) & (z - terrain.ground.at(x, y) < errors_m)
        doubted += [sensors[row] for row in np.flatnonzero(is_near.any(axis=1))]
    return doubted
