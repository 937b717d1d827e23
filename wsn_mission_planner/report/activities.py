"""What each drone is doing at every moment, for the timeline and the playback."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wsn_mission_planner.formats.exports.named_sortie import NamedSortie
from wsn_mission_planner.model import Plan, Point, Route, Stop


class Activity(NamedTuple):
    """From `start_s`, at `position`, until the next phase begins and where it begins."""

    start_s: float
    position: Point
    activity: str
    stop: Stop | None = None


def activities_of(plan: Plan, sorties: Sequence[NamedSortie]) -> dict[str, list[Activity]]:
    """Return each drone's phases from time 0. The last, `landed` or `idle`, has no end."""
    phases = {drone.name: [Activity(0.0, drone.pad, "idle")] for drone in plan.drones}
    for sortie in sorties:
        own = phases[sortie.drone.name]
        if sortie.number == 1:
            own[-1] = Activity(0.0, sortie.route.path[0], "waiting")
        else:
            own[-1] = own[-1]._replace(activity="swapping")
        own.extend(_flight(plan, sortie))
    return phases


def _flight(plan: Plan, sortie: NamedSortie) -> Iterator[Activity]:
    route, pad, last = sortie.route, sortie.drone.pad, sortie.waypoints[-1]
    if not route.airborne:
        yield Activity(route.start_s, pad, "climbing")
    if route.reads_in_flight:
        yield from _passing(plan, route)
        yield Activity(last.leave_s, pad, "landing")
    for waypoint in () if route.reads_in_flight else sortie.waypoints:
        if waypoint.stop:
            yield Activity(waypoint.arrive_s, waypoint.position, "reading", waypoint.stop)
        yield Activity(
            waypoint.leave_s, waypoint.position, "landing" if waypoint is last else "flying"
        )
    yield Activity(max(route.end_s, last.leave_s), pad, "landed")


def _passing(plan: Plan, route: Route) -> Iterator[Activity]:
    """Yield a phase for each waypoint, and for each reading's start and end."""
    times_s, *axes = np.array(route.track).T[:3]
    starts_s, ends_s = np.array([reading[1:] for reading in route.readings]).T
    at_waypoints_s = np.array([(w.arrive_s, w.leave_s) for w in route.waypoints]).ravel()
    moments_s = np.unique(np.concatenate([at_waypoints_s, starts_s, ends_s]))
    places = np.column_stack([np.interp(moments_s, times_s, axis) for axis in axes]).tolist()
    begun = 0
    for moment_s, (x, y) in zip(moments_s.tolist(), places, strict=True):
        first, begun = begun, int(starts_s.searchsorted(moment_s, "right"))
        # A reading that takes no time still gets its phase.
        for number in range(max(0, min(first, begun - 1)), begun):
            if number >= first or moment_s < ends_s[number]:
                stop = plan.stops_by_id[route.stops[number]]
                yield Activity(route.start_s + moment_s, (x, y), "reading", stop)
        if not begun or moment_s >= ends_s[begun - 1]:
            yield Activity(route.start_s + moment_s, (x, y), "flying")
