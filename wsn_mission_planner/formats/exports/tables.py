"""The plan as two CSV tables for a spreadsheet: what the drones do, and who reads each sensor."""

from collections.abc import Iterator, Sequence
from typing import Any

from wsn_mission_planner.formats.exports.features import rounded
from wsn_mission_planner.formats.exports.georeference import frame_of, places
from wsn_mission_planner.formats.exports.named_sortie import NamedSortie, sorties_of
from wsn_mission_planner.formats.spreadsheet import csv_table
from wsn_mission_planner.model import Plan, Point

_Row = tuple[Point, dict[str, Any]]
_PLACE = ("x", "y", "latitude", "longitude")
_STEPS = (
    "drone",
    "sortie",
    "action",
    "stop",
    *_PLACE,
    "altitude_m",
    "time_s",
    "hover_s",
    "quality",
)
_SENSORS = ("id", *_PLACE, "range_m", "stop", "drone", "sortie", "time_s", "unserved")


def waypoints_csv(plan: Plan) -> str:
    """Return a row for each take-off, bend, stop and landing."""
    has_speeds = plan.reads_in_flight or any(any(drone.wind_m_s) for drone in plan.drones)
    columns = (*_STEPS, "speed_m_s") if has_speeds else _STEPS
    return _table(plan, columns, [row for sortie in sorties_of(plan) for row in _steps(sortie)])


def sensors_csv(plan: Plan) -> str:
    """Return a row for each sensor: the stop that reads it, or why none does."""
    fates: dict[str, dict[str, Any]] = {s.id: {"unserved": s.reason} for s in plan.unserved}
    for sortie in sorties_of(plan):
        for stop, time_s in sortie.visits:
            visit = _flight(sortie) | {"stop": stop.id, "time_s": time_s}
            fates |= dict.fromkeys(stop.sensors, visit)
    rows = [
        ((sensor.x, sensor.y), {"id": sensor.id, "range_m": sensor.range_m, **fates[sensor.id]})
        for sensor in plan.field.sensors
    ]
    return _table(plan, _SENSORS, rows)


def _flight(sortie: NamedSortie) -> dict[str, Any]:
    return {"drone": sortie.drone.name, "sortie": sortie.number}


def _steps(sortie: NamedSortie) -> Iterator[_Row]:
    route, (start, *rest) = sortie.route, sortie.waypoints
    pad_z_m = sortie.drone.pad_z_m  # heights count from the pad, as in a mission
    level = _flight(sortie) | {"altitude_m": start.z - pad_z_m}
    first_action = "start" if route.airborne else "take-off"
    first = {"action": first_action, "time_s": route.start_s, "hover_s": start.hold_s or None}
    yield start.position, level | first
    for waypoint in rest:
        step = level | {"action": "waypoint", "time_s": waypoint.arrive_s}
        step.update(altitude_m=waypoint.z - pad_z_m)
        if stop := waypoint.stop:
            step.update(action="hover", stop=stop.id, hover_s=stop.hover_s, quality=stop.quality)
        elif waypoint.hold_s:
            step.update(action="hover", hover_s=waypoint.hold_s)
        if route.reads_in_flight or any(sortie.drone.wind_m_s):
            step.update(speed_m_s=waypoint.speed_m_s)
        yield waypoint.position, step
    yield sortie.drone.pad, level | {"action": "land", "altitude_m": 0.0, "time_s": route.end_s}


def _table(plan: Plan, columns: Sequence[str], rows: Sequence[_Row]) -> str:
    points = [point for point, _ in rows]
    on_earth = places(frame_of(plan), points) if plan.field.origin else [()] * len(rows)
    cells = (
        rounded(row | {"x": x, "y": y}) | dict(zip(("latitude", "longitude"), place, strict=False))
        for ((x, y), row), place in zip(rows, on_earth, strict=True)
    )
    return csv_table(columns, cells)
