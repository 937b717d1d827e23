"""A plan as map features, which GeoJSON and KML share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.polygon import orient

from wsn_mission_planner.formats import colours
from wsn_mission_planner.formats.exports.georeference import frame_of, places
from wsn_mission_planner.formats.exports.named_sortie import NamedSortie, sorties_of
from wsn_mission_planner.formats.zone_styles import KEEP_IN, styled_zones
from wsn_mission_planner.model import Plan

_DIGITS = 3


@dataclass(frozen=True, slots=True)
class Feature:
    """A pad, route, stop, zone, sensor or unserved sensor.

    `altitudes_m` has its height above the ground: one for all its points, or one for each.
    """

    kind: str
    name: str
    geometry: shapely.Geometry
    colour: str
    properties: dict[str, Any]
    altitudes_m: Sequence[float] = (0.0,)


def features_of(plan: Plan) -> list[Feature]:
    """Return the features, with their geometry in longitude and latitude."""
    frame = frame_of(plan)

    def on_earth(points: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.reshape(places(frame, points.tolist()), (-1, 2))[:, ::-1]

    local = [*_zones(plan), *_flights(plan), *_sensors(plan)]
    geometries = shapely.transform([feature.geometry for feature in local], on_earth)
    return [
        replace(feature, geometry=geometry, properties=rounded(feature.properties))
        for feature, geometry in zip(local, geometries, strict=True)
    ]


def rounded(properties: dict[str, Any]) -> dict[str, Any]:
    """Return the values that are known, with no more digits than a person wants to read."""
    return {
        name: round(value, _DIGITS) if isinstance(value, float) else value
        for name, value in properties.items()
        if value is not None
    }


def _zones(plan: Plan) -> Iterator[Feature]:
    for zone, style in styled_zones(plan):
        # Under these names, the readers of zones take the limits back.
        properties: dict[str, Any] = {"height_m": zone.height_m}
        if zone.floor_m or zone.ceiling_m is not None:
            properties[f"floor_{'amsl' if zone.floor_above_sea else 'agl'}_m"] = zone.floor_m
            properties[f"ceiling_{'amsl' if zone.ceiling_above_sea else 'agl'}_m"] = zone.ceiling_m
        kind, shape = "keep-in" if style == KEEP_IN else "zone", orient(zone.polygon)
        yield Feature(kind, zone.name, shape, style.colour, properties, [zone.height_m or 0.0])


def _flights(plan: Plan) -> Iterator[Feature]:
    colour_of = colours.drone_colours(plan)
    for drone in plan.drones:
        pad = shapely.Point(drone.pad)
        yield Feature("pad", drone.name, pad, colour_of[drone.name], {"drone": drone.name})
    for sortie in sorties_of(plan):
        yield from _sortie(plan, sortie, colour_of[sortie.drone.name])


def _sortie(plan: Plan, sortie: NamedSortie, colour: str) -> Iterator[Feature]:
    route, altitude_m = sortie.route, sortie.drone.altitude_m
    flight = {"drone": route.drone, "sortie": sortie.number, "altitude_m": altitude_m}
    totals = ("start_s", "duration_s", "distance_m", "energy_wh")
    properties = flight | {name: getattr(route, name) for name in totals}
    path = shapely.LineString(route.path)
    x, y, z = np.array([waypoint[:3] for waypoint in route.waypoints]).T
    heights_m = (z - plan.field.terrain.ground.at(x, y) if plan.field.terrain else z).round(_DIGITS)
    yield Feature("route", sortie.name, path, colour, properties, heights_m.tolist())
    for stop, arrive_s in sortie.visits:
        if plan.surface:
            ground_m = plan.surface.terrain.ground.at(stop.x, stop.y)
            altitude_m = plan.surface.grid.at(stop.x, stop.y) + sortie.drone.level_m - ground_m
        properties = flight | {
            "altitude_m": altitude_m,
            "arrive_s": arrive_s,
            "hover_s": stop.hover_s,
            "quality": stop.quality,
            "rating": stop.rating,
            "sensor_count": len(stop.sensors),
        }
        point, fill = shapely.Point(stop.x, stop.y), colours.RATING_COLOURS[stop.rating]
        yield Feature("stop", stop.id, point, fill, properties, [altitude_m])


def _sensors(plan: Plan) -> Iterator[Feature]:
    stop_of = {sensor: stop.id for stop in plan.stops for sensor in stop.sensors}
    reasons = {sensor.id: sensor.reason for sensor in plan.unserved}
    for sensor in plan.field.sensors:
        reason = reasons.get(sensor.id)
        kind, colour = ("unserved", colours.UNSERVED) if reason else ("sensor", colours.SENSOR)
        properties = {"range_m": sensor.range_m, "stop": stop_of.get(sensor.id), "reason": reason}
        yield Feature(kind, sensor.id, shapely.Point(sensor.x, sensor.y), colour, properties)
