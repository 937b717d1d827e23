"""From a plan to the values of its file. `plan_decoding` is the way back."""

from dataclasses import asdict, fields
from typing import Any

from wsn_mission_planner.formats.plan_file.terrain import encode_terrain
from wsn_mission_planner.model import Plan, Route, Sensor, Settings, Stop
from wsn_mission_planner.model.options import options_of


def encode_plan(plan: Plan) -> dict[str, Any]:
    """Return the sections of the plan file. Lists are those written one entry a line."""
    return {
        "summary": _summary(plan),
        "warnings": list(plan.warnings),
        "field_warnings": list(plan.field.warnings),
        "relief_m": plan.field.relief_m,
        "datum_error_m": plan.field.datum_error_m,
        "settings": _settings(plan.settings),
        "origin": plan.field.origin and asdict(plan.field.origin),
        "geographic": plan.field.geographic,
        "cover": plan.cover and {**asdict(plan.cover), "proven": plan.cover.proven},
        "drones": [asdict(drone) for drone in plan.drones],
        "states": [_record(state) for state in plan.states],
        "zones": [_record(zone) for zone in plan.field.zones],
        "keep_in": [_record(area) for area in plan.field.keep_in],
        "zone_window": plan.field.zone_window,
        "sensors": [_sensor(sensor) for sensor in plan.field.sensors],
        "stops": [_stop(stop) for stop in plan.stops],
        "routes": [_route(route) for route in plan.routes],
        "unserved": [_record(entry) for entry in plan.unserved],
        **_terrain(plan),
    }


def _terrain(plan: Plan) -> dict[str, Any]:
    if (surface := plan.surface) is None:
        return {}
    return {
        "surface": {name: getattr(surface, name) for name in ("slope", "tolerance_m", "margin_m")},
        "terrain": encode_terrain(surface.terrain),
    }


def _record(value: Any) -> dict[str, Any]:
    """Like `asdict`, without its deep copy of every point."""
    return {entry.name: getattr(value, entry.name) for entry in fields(value)}


def _summary(plan: Plan) -> dict[str, Any]:
    parts = asdict(plan.quality)
    return {
        "distance_m": plan.distance_m,
        "airtime_s": plan.airtime_s,
        "makespan_s": plan.makespan_s,
        "energy_wh": plan.energy_wh,
        "extra_hover_s": plan.extra_hover_s,
        "quality": parts.pop("index"),
        "rating": plan.quality.rating,
        "quality_parts": parts,
        "problematic_stops": [stop.id for stop in plan.problematic_stops],
        "objective_value": plan.objective_value,
        "lower_bound": plan.lower_bound,
        "two_phase_value": plan.two_phase_value,
        "saving": plan.saving,
    }


def _settings(settings: Settings) -> dict[str, Any]:
    def options(owner: Any) -> dict[str, Any]:
        return {name: getattr(owner, name) for name in options_of(owner)}

    # A list, since tools that sort keys would otherwise change the drones' order.
    fleet = [{"name": drone.name, **options(drone)} for drone in settings.fleet]
    follow = (name for name, option in options_of(settings).items() if option.follows_autopilot)
    defaults = [name for name in follow if not settings.is_given(name)]
    return {**options(settings), "fleet": fleet, "defaults": defaults}


def _route(route: Route) -> dict[str, Any]:
    return _record(route) | {
        "waypoints": [waypoint._asdict() for waypoint in route.waypoints],
        "readings": [reading._asdict() for reading in route.readings],
    }


def _sensor(sensor: Sensor) -> dict[str, Any]:
    return {
        "id": sensor.id,
        "x": sensor.x,
        "y": sensor.y,
        "range": sensor.range_m,
        "read_time_s": sensor.read_time_s,
        "position_error_m": sensor.position_error_m,
    }


def _stop(stop: Stop) -> dict[str, Any]:
    return {
        "id": stop.id,
        "x": stop.x,
        "y": stop.y,
        "sensors": stop.sensors,
        "quality": stop.quality,
        "rating": stop.rating,
        "extra_hover_s": stop.extra_hover_s,
        "hover_s": stop.hover_s,
    }
