"""From a layer's polygons to zones."""

from collections.abc import Sequence

from wsn_mission_planner.formats.fields.cells.numbers import plain_numbers
from wsn_mission_planner.formats.fields.columns.quantities import HEIGHT, RANGE
from wsn_mission_planner.formats.fields.layer import Feature, Layer, Line
from wsn_mission_planner.formats.fields.source import Source, listed, quoted, refuse_count
from wsn_mission_planner.formats.fields.table import as_one_line
from wsn_mission_planner.formats.zones.frame import ZoneFrame
from wsn_mission_planner.model import Field, InputError, Point, Zone
from wsn_mission_planner.model.limits import MAX_ZONE_VERTICES, MAX_ZONES


def zones_from(
    layers: Sequence[Layer], field: Field, source: Source, *, holds_sensors: bool
) -> tuple[Zone, ...]:
    """Return every polygon as a zone in the field's metres."""
    shapes = [(layer, f, _polygons(layer, f)) for layer in layers for f in layer.features]
    rings = [ring for _, _, polygons in shapes for polygon in polygons for ring in polygon]
    refuse_count(sum(len(polygons) for _, _, polygons in shapes), "zones", MAX_ZONES)
    refuse_count(sum(len(ring) - 1 for ring in rings), "corners", MAX_ZONE_VERTICES)
    if not holds_sensors:
        _check_points([(layer, f) for layer, f, polygons in shapes if not polygons], source)
    if shapes and not any(polygons for _, _, polygons in shapes):
        raise InputError("it has no polygons, so no zones")
    if not shapes:
        source.warn("it has no zones")

    frame = ZoneFrame(field, source)
    zones = []
    for layer, feature, polygons in shapes:
        name = as_one_line(feature.name) or f"zone {feature.number}"
        try:
            height_m = _height_m(feature, name, source) if polygons else None
            for part, polygon in enumerate(polygons, 1):
                part_name = name if len(polygons) == 1 else f"{name} (part {part})"
                corners = [_corners(ring, part_name) for ring in polygon or [[]]]
                outline, *holes = frame.to_local(corners, layer.crs, part_name)
                zones.append(Zone(part_name, outline, tuple(holes), height_m))
        except InputError as error:
            raise InputError(f"{layer.noun} {feature.number}: {error}") from None
    return tuple(zones)


def _polygons(layer: Layer, feature: Feature) -> list[list[Line]]:
    """Return a feature's polygons. A line that ends where it began was drawn as one."""
    if any(not line or line[0] != line[-1] for line in feature.lines):
        raise InputError(f"{layer.where(feature)} is an open line: draw the zone as a polygon")
    if not (feature.polygons or feature.lines or feature.points):
        raise InputError(f"{layer.where(feature)} has no polygon")
    return feature.polygons + [[line] for line in feature.lines]


def _check_points(points: Sequence[tuple[Layer, Feature]], source: Source) -> None:
    """Pass over pins that label the map, but never over one that stands for a zone."""
    for layer, feature in points:
        if any(value and RANGE.is_named(name) for name, value in feature.properties.items()):
            raise InputError(f"{layer.where(feature)} is a circle: draw the zone as a polygon")
    if points:
        source.warn(f"points, so not zones: {listed([layer.where(f) for layer, f in points])}")


def _corners(ring: Line, name: str) -> list[Point]:
    corners = []
    for corner in ring:
        numbers = plain_numbers(corner)
        if numbers is None:
            raise InputError(
                f"zone {quoted(name)} is a broken polygon: the corner "
                f"{quoted(','.join(corner))} is not two numbers"
            )
        corners.append((numbers[0], numbers[1]))
    if len(set(corners)) < 3:
        raise InputError(f"zone {quoted(name)} is a broken polygon: it has fewer than 3 corners")
    return corners


def _height_m(feature: Feature, name: str, source: Source) -> float | None:
    """Return the greatest height that the properties give."""
    heights_m = []
    for key, cell in feature.properties.items():
        try:
            # A decimal comma is read as such, except in 1,234, which is refused.
            mark = None if "," in cell else "."
            if HEIGHT.is_named(key) and (height_m := HEIGHT.parse(key, cell, mark)) is not None:
                heights_m.append(height_m)
        except ValueError:
            raise InputError(
                f"the height {quoted(cell)} of zone {quoted(name)} is not a plain number"
            ) from None
    if heights_m and max(heights_m) == 0:
        # Map programs fill an empty number with 0; flying over such a zone is the unsafe reading.
        source.warn(f"zone {quoted(name)} has the height 0, so it is kept out of at every height")
        return None
    return max(heights_m, default=None)
