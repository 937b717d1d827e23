"""The home and the pads of a geographic field, from LAT,LON to its metres."""

import math
from dataclasses import replace

from wsn_mission_planner.formats.fields.positions.plausibility import doubt_of
from wsn_mission_planner.formats.fields.source import logger
from wsn_mission_planner.model import Field, InputError, Origin, Point, Settings

_ELSEWHERE_M = 500_000.0
_FAR_M = 50_000.0


def localise(settings: Settings, field: Field) -> Settings:
    """Return the settings with the home and pads in metres; a field in metres changes nothing."""
    if not (field.geographic and field.origin):
        return settings
    home = _in_metres(settings.home, "home", field, field.origin)
    fleet = tuple(
        replace(drone, pad=_in_metres(drone.pad, f"fleet.{drone.name}.pad", field, field.origin))
        for drone in settings.fleet
    )
    return replace(settings, home=home, fleet=fleet)


def _in_metres(place: Point | None, name: str, field: Field, origin: Origin) -> Point | None:
    from wsn_mission_planner.formats.geo import LocalFrame

    if place is None:
        return None
    latitude, longitude = place
    what = f"{name} {latitude:.10g},{longitude:.10g}"
    advice = f"for a geographic field it is LAT,LON. {doubt_of(origin)}"
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise InputError(f"{what} is out of range: {advice}")
    point = LocalFrame(origin).to_local(latitude, longitude)
    distance_m = min(
        (math.dist(point, (sensor.x, sensor.y)) for sensor in field.sensors),
        default=math.hypot(*point),
    )
    message = f"{what} is {distance_m / 1000:,.0f} km from the nearest sensor: {advice}"
    if distance_m > _ELSEWHERE_M:
        raise InputError(message)
    if distance_m > _FAR_M:
        logger.warning("%s", message)
    return point
