"""What the report's script needs to play the flight back and to describe any place on the map."""

from collections.abc import Sequence
from typing import Any

from wsn_mission_planner.formats.exports.georeference import frame_of, places
from wsn_mission_planner.formats.exports.named_sortie import NamedSortie
from wsn_mission_planner.model import Plan, Point
from wsn_mission_planner.report import palette
from wsn_mission_planner.report.activities import Activity
from wsn_mission_planner.report.extent import extent_of
from wsn_mission_planner.report.flown import FlownMission

_DIGITS = 2


def script_data(
    plan: Plan, sorties: Sequence[NamedSortie], phases: dict[str, list[Activity]]
) -> dict[str, Any]:
    """Return plain JSON values. A stop is referred to by its index, and times are in seconds."""
    stop_index = {stop.id: index for index, stop in enumerate(plan.stops)}
    colour_of = palette.drone_colours(plan)
    return {
        "extent": extent_of(plan)._asdict(),
        "makespan": plan.makespan_s,
        "inFlight": plan.reads_in_flight,
        "sensors": _sensors(plan),
        "stops": _stops(plan, sorties),
        "pads": _located(plan, [{"id": d.name, "at": d.pad} for d in plan.drones]),
        "drones": [
            {
                "colour": colour_of[drone],
                "phases": [
                    [
                        round(phase.start_s, _DIGITS),
                        *_rounded(phase.position),
                        phase.activity,
                        phase.stop and stop_index[phase.stop.id],
                    ]
                    for phase in own
                ],
            }
            for drone, own in phases.items()
        ],
    }


def with_flight(data: dict[str, Any], flown: FlownMission) -> dict[str, Any]:
    """Add when each sensor was read, and let the playback last as long as the flight."""
    read = {
        row.sensor: {
            "drone": row.drone,
            "time": round(row.time_s, _DIGITS),
            "away": round(row.distance_m, 1),
        }
        for row in flown.readings
    }
    sensors = [sensor | {"read": read.get(sensor["id"])} for sensor in data["sensors"]]
    return data | {"flown": True, "makespan": flown.record.makespan_s, "sensors": sensors}


def _sensors(plan: Plan) -> list[dict[str, Any]]:
    fates: dict[str, dict[str, Any]] = {s.id: {"reason": s.reason} for s in plan.unserved}
    for index, stop in enumerate(plan.stops):
        fates |= {name: {"stop": index, **fates.get(name, {})} for name in stop.sensors}
    sensors = [
        {
            "id": sensor.id,
            "at": (sensor.x, sensor.y),
            "range": sensor.range_m,
            **fates.get(sensor.id, {}),
        }
        for sensor in plan.field.sensors
    ]
    return _located(plan, sensors)


def _stops(plan: Plan, sorties: Sequence[NamedSortie]) -> list[dict[str, Any]]:
    visits = {
        stop.id: {"drone": sortie.drone.name, "arrive": round(arrive_s, _DIGITS)}
        for sortie in sorties
        for stop, arrive_s in sortie.visits
    }
    stops = [
        {
            "id": stop.id,
            "at": (stop.x, stop.y),
            "quality": f"{stop.quality:.2f} ({stop.rating})",
            "hover": round(stop.hover_s, 1),
            **visits[stop.id],
        }
        for stop in plan.stops
    ]
    return _located(plan, stops)


def _located(plan: Plan, things: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Round each thing's position, and add its latitude and longitude if the plan has them."""
    if plan.field.origin:
        on_earth = places(frame_of(plan), [thing["at"] for thing in things])
        things = [thing | {"earth": place} for thing, place in zip(things, on_earth, strict=True)]
    return [thing | {"at": _rounded(thing["at"])} for thing in things]


def _rounded(point: Point) -> Point:
    return round(point[0], _DIGITS), round(point[1], _DIGITS)
