"""Keep a mission in one local frame, whatever frame its sensors arrive in."""

import math
from collections.abc import Sequence
from dataclasses import replace

from wsn_mission_planner.model import Field, Origin, Point, Zone

# A geographic field this near the present origin is the same site, and keeps its frame.
SAME_SITE_M = 50_000.0


def is_same_site(origin: Origin, other: Origin) -> bool:
    """Whether a field centred on `other` can stay in the frame about `origin`."""
    return other == origin or math.hypot(*_moved([(0.0, 0.0)], other, origin)[0]) < SAME_SITE_M


def reframed(field: Field, origin: Origin | None) -> Field:
    """Return the field about another origin. One in plain metres only takes the new label."""
    source = field.origin
    if origin is None or origin == source:
        return field
    if source is None or not field.geographic:
        return replace(field, origin=origin)
    points = _moved([(sensor.x, sensor.y) for sensor in field.sensors], source, origin)
    sensors = [
        replace(sensor, x=x, y=y) for sensor, (x, y) in zip(field.sensors, points, strict=True)
    ]
    zones = tuple(_moved_zone(zone, source, origin) for zone in field.zones)
    keep_in = tuple(_moved_zone(area, source, origin) for area in field.keep_in)
    return replace(field, sensors=tuple(sensors), zones=zones, keep_in=keep_in, origin=origin)


def _moved_zone(zone: Zone, source: Origin, target: Origin) -> Zone:
    outline, *holes = (_moved(ring, source, target) for ring in (zone.outline, *zone.holes))
    return replace(zone, outline=outline, holes=tuple(holes))


def _moved(points: Sequence[Point], source: Origin, target: Origin) -> tuple[Point, ...]:
    from wsn_mission_planner.formats.geo import LocalFrame  # loads pyproj

    if not points:
        return ()
    places = LocalFrame(source).to_geographic([x for x, _ in points], [y for _, y in points])
    xs, ys = LocalFrame(target).to_local(*places)
    return tuple(zip(xs.tolist(), ys.tolist(), strict=True))
