"""Where along its path a drone reads each sensor, in a plan that reads in flight."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.model import Plan, Route
from wsn_mission_planner.report.wording import counted


def read_stretches(route: Route) -> Iterator[NDArray[np.float64]]:
    """Yield, for each reading that is made in flight, the x and y of the track during it."""
    if not route.reads_in_flight:
        return
    times_s, *axes = np.array(route.track).T[:3]
    for _, start_s, end_s in route.readings:
        between_s = times_s[slice(*times_s.searchsorted((start_s, end_s)))]
        moments_s = np.concatenate([[start_s], between_s, [end_s]])
        yield np.column_stack([np.interp(moments_s, times_s, axis) for axis in axes])


def halts(route: Route) -> int:
    """Return how often a sortie comes to rest in the air."""
    return sum(w.halts for w in route.waypoints) if route.reads_in_flight else len(route.stops)


def stops_text(plan: Plan) -> str:
    """Return a phrase such as `28 stops` or `100 readings in flight`."""
    if plan.reads_in_flight:
        return f"{counted(len(plan.stops), 'reading')} in flight"
    return counted(len(plan.stops), "stop")
