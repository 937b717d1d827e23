"""What each drone is doing at every moment, for the timeline and the playback."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from wsn_mission_planner.formats.exports.named_sortie import NamedSortie
from wsn_mission_planner.model import Plan, Point, Stop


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
        own.extend(_flight(sortie))
    return phases


def _flight(sortie: NamedSortie) -> Iterator[Activity]:
    route, pad, last = sortie.route, sortie.drone.pad, sortie.waypoints[-1]
    if not route.airborne:
        yield Activity(route.start_s, pad, "climbing")
    for waypoint in sortie.waypoints:
        if waypoint.stop:
            yield Activity(waypoint.arrive_s, waypoint.position, "reading", waypoint.stop)
        yield Activity(
            waypoint.leave_s, waypoint.position, "landing" if waypoint is last else "flying"
        )
    yield Activity(max(route.end_s, last.leave_s), pad, "landed")
