"""How long an autopilot takes for a sortie, whatever the plan was made for."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from wsn_mission_planner.flight_model.flight import fly
from wsn_mission_planner.flight_model.presets import flown_by
from wsn_mission_planner.flight_model.routes import whole_seconds
from wsn_mission_planner.formats.exports.named_sortie import NamedSortie

AUTOPILOT_NAMES = {"ardupilot": "ArduPilot", "px4": "PX4"}
_MOST_NAMED = 3


class FlightTime(NamedTuple):
    """A sortie's duration on an autopilot. `overrun` says which limit that breaks, or is empty."""

    duration_s: float
    overrun: str


def flight_time(sortie: NamedSortie, autopilot: str) -> FlightTime:
    """Return what the flight model gives for the sortie's mission on this autopilot."""
    drone, route = flown_by(autopilot, sortie.drone), sortie.route
    waypoints = [each._replace(hold_s=whole_seconds(each.hold_s)) for each in route.waypoints]
    flight = fly(drone, waypoints, takes_off=not route.airborne)
    for needed, limit, words in (
        (flight.duration_s, drone.endurance_s, "{:.0f} s, over its endurance of {:g} s"),
        (flight.energy_wh, drone.usable_wh, "{:.1f} Wh, over its usable battery of {:.1f} Wh"),
    ):
        if round((needed or 0.0) / (limit or math.inf), 6) > 1:
            return FlightTime(flight.duration_s, words.format(needed, limit))
    return FlightTime(flight.duration_s, "")


def time_cautions(sorties: Sequence[NamedSortie], autopilots: Sequence[str]) -> Iterator[str]:
    """Say how long the sorties really take that were not planned for the autopilot that flies them.

    A drone that was planned for one of the `autopilots` is taken to have that one.
    """
    foreign = [sortie for sortie in sorties if sortie.drone.autopilot not in autopilots]
    for autopilot in autopilots if foreign else ():
        name, cure = AUTOPILOT_NAMES[autopilot], f"plan with --autopilot {autopilot}"
        times = [(sortie, flight_time(sortie, autopilot)) for sortie in foreign]
        times.sort(key=lambda pair: -pair[1].duration_s)
        longer = [
            f"{sortie.name} takes {time.duration_s:.0f} s, not {sortie.route.duration_s:.0f} s"
            for sortie, time in times
        ]
        yield f"the plan was not made for {name}, where {_first_few(longer)}; {cure}"
        if over := [f"{s.name} needs {time.overrun}" for s, time in times if time.overrun]:
            yield f"on {name} the battery will not last: {_first_few(over)}; {cure}"


def _first_few(phrases: Sequence[str]) -> str:
    more = len(phrases) - _MOST_NAMED
    return "; ".join(phrases[:_MOST_NAMED]) + (f"; and {more} more likewise" if more > 0 else "")
