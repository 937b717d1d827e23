"""From one record to zones in the field's metres."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from wsn_mission_planner.formats.fields.source import quoted
from wsn_mission_planner.formats.zones.frame import Floats, LocalCoordinates, Shape
from wsn_mission_planner.formats.zones.heights import Heights, heights_of
from wsn_mission_planner.formats.zones.properties import condition_doubts, radius_m_in
from wsn_mission_planner.formats.zones.record import (
    ARC_ERROR_M,
    Box,
    Record,
    UnreadableError,
    members_of,
)
from wsn_mission_planner.formats.zones.repair import repaired
from wsn_mission_planner.model import InputError, Zone

# The radius of a mast, and half the width of a line, where the file gives none.
THIN_RADIUS_M = 5.0
_LARGEST_RADIUS_M = 5_000_000.0
# A circle's polygon strays from it by this share of the radius, within these bounds.
_CIRCLE_ERROR = 0.005
_CIRCLE_ERROR_M = (0.4, 5.0)
_SPIKE_RADIUS_M = 0.5
# A boundary that was walked ends within this share of its length from where it began.
_CLOSING_GAP = 0.05


@dataclass
class Drawn:
    """A record's shapes in the field's metres, each with its heights, and the doubts about it."""

    record: Record
    is_keep_in: bool
    parts: list[tuple[Shape, Heights]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def zones(self) -> list[Zone]:
        """Return a zone for each polygon."""
        found = [(each, heights) for shape, heights in self.parts for each in polygons_in(shape)]
        name = self.record.name
        try:
            return [
                zone_of(name if len(found) == 1 else f"{name} (part {number})", polygon, heights)
                for number, (polygon, heights) in enumerate(found, 1)
            ]
        except InputError as error:
            raise InputError(f"{self.record.noun} {self.record.number}: {error}") from None


def zone_of(name: str, polygon: Shape, heights: Heights) -> Zone:
    """Return a Shapely polygon as a zone."""
    outline, *holes = (shapely.get_coordinates(r).tolist() for r in shapely.get_rings(polygon))
    return Zone(name, outline, tuple(holes), *heights)


def polygons_in(shape: Shape) -> list[Shape]:
    """Return the polygons of any shape."""
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area > 0]


def draw(record: Record, coordinates: LocalCoordinates, within: Box, *, is_keep_in: bool) -> Drawn:
    """Return the record as far as it lies within a box, or raise `UnreadableError`."""
    drawn = Drawn(record, is_keep_in, doubts=list(record.doubts))
    if not is_keep_in:
        drawn.doubts += condition_doubts(record.properties)
    geometry = record.geometry() if callable(record.geometry) else record.geometry
    pen = _Pen(drawn, coordinates, shapely.box(*within))
    shapes = [shape for member in members_of(geometry) for shape in _simple_shapes(member)]
    if not shapes:
        raise UnreadableError("has no shape")
    for member, kind, lines in _without_walls(shapes):
        layer = member.get("layer")
        heights = heights_of(record.properties, layer, record.decimal_mark, drawn.doubts)
        drawn.parts.append((pen.shape(member, kind, lines), heights))
        if kind == "LineString" and heights == Heights() and not is_keep_in:
            drawn.doubts.append("a line without a `height`, so no drone crosses it")
    return drawn


_Simple = tuple[dict[str, Any], str, list[Floats]]


def _simple_shapes(member: Any) -> Iterator[_Simple]:
    """Yield each point, line or polygon of a geometry, as lines of finite numbers."""
    if member is None:
        raise UnreadableError("has no shape")
    try:
        kind = member["type"].removeprefix("Multi")
        if kind not in ("Point", "LineString", "Polygon", "Circle"):
            raise UnreadableError(f"has a shape of the unknown kind {quoted(member['type'])}")
        given = member["coordinates"] if "coordinates" in member else member["center"]
        for part in given if member["type"].startswith("Multi") else [given]:
            lines = part if kind == "Polygon" else [part] if kind == "LineString" else [[part]]
            yield member, kind, [_numbers(line) for line in lines or [[]]]
    except (AttributeError, LookupError, TypeError):
        raise UnreadableError("has a broken geometry") from None


def _numbers(line: Any) -> Floats:
    corners = []
    for corner in line:
        if not isinstance(corner, (list, tuple)):
            raise TypeError(corner)
        try:
            x, y = float(corner[0]), float(corner[1])
        except (IndexError, TypeError, ValueError, OverflowError):
            x = y = math.nan
        if not math.isfinite(x + y):
            text = ",".join(map(str, corner))
            raise UnreadableError(f"has the corner {quoted(text)}, which is not two numbers")
        corners.append((x, y))
    return np.array(corners).reshape(-1, 2)


def _without_walls(shapes: list[_Simple]) -> Iterator[_Simple]:
    """Skip the walls and the second lid of a solid in KML, which add nothing seen from above."""
    if len(shapes) == 1:
        yield from shapes
        return
    corners = [frozenset(map(tuple, lines[0].tolist())) for _, _, lines in shapes]
    of_areas = frozenset().union(*(each for each in corners if len(each) > 2))
    seen = set()
    for shape, own in zip(shapes, corners, strict=True):
        member, kind, lines = shape
        is_wall = kind == "Polygon" and len(own) < 3 and own <= of_areas
        key = (kind, *(line.tobytes() for line in lines), *map(str, _details(member)))
        if not is_wall and key not in seen:
            seen.add(key)
            yield shape


def _details(member: dict[str, Any]) -> list[Any]:
    return [member.get(key) for key in ("layer", "extent", "radius")]


@dataclass(frozen=True)
class _Pen:
    """Draws the shapes of one record. A zone is never drawn smaller, nor a boundary larger."""

    drawn: Drawn
    coordinates: LocalCoordinates
    within: Shape

    def shape(self, member: dict[str, Any], kind: str, lines: list[Floats]) -> Shape:
        line = lines[0]
        if kind == "Polygon":
            return self._area(lines, ARC_ERROR_M if member.get("has_arcs") else 0.0)
        if not len(line):
            raise UnreadableError("has no shape")
        radius_m = self._radius_m(member, is_circle=kind == "Circle")
        if len(np.unique(line, axis=0)) == 1:
            return self._circle(line[:1], radius_m or self._thin_radius_m("point"))
        is_closed = len(line) > 3 and (line[0] == line[-1]).all()
        if is_closed or (self.drawn.is_keep_in and not radius_m and self._nearly_closes(line)):
            return self._area(lines, radius_m)
        return self._strip(line, radius_m or self._thin_radius_m("line"))

    def _radius_m(self, member: dict[str, Any], *, is_circle: bool) -> float:
        record = self.drawn.record
        if is_circle or member.get("extent") is not None or "radius" in member:
            own = member.get("extent") or member
            if not isinstance(own, dict) or own.get("subType", "Circle") != "Circle":
                raise UnreadableError("has an extent that is not a circle")
            properties: Any = {"radius (m)": own.get("radius")}
            is_circle = True
        else:
            properties = record.properties
        try:
            radius_m = radius_m_in(properties, record.decimal_mark, self.drawn.doubts)
        except ValueError as cause:
            raise UnreadableError(str(cause)) from None
        if is_circle and not radius_m:
            raise UnreadableError("is a circle without a radius")
        if radius_m > _LARGEST_RADIUS_M:
            raise UnreadableError(f"has a radius of {radius_m / 1000:,.0f} km")
        return radius_m

    def _thin_radius_m(self, what: str) -> float:
        if self.drawn.is_keep_in:
            raise UnreadableError(f"is an open {what}: draw the boundary as a polygon")
        self.drawn.doubts.append(
            f"a {what} without a radius, widened by {THIN_RADIUS_M:g} m and the clearance"
        )
        return THIN_RADIUS_M

    def _nearly_closes(self, line: Floats) -> bool:
        if math.dist(line[0], line[-1]) > _CLOSING_GAP * shapely.LineString(line).length:
            return False
        self.drawn.doubts.append("a line that ends near its start, closed into a polygon")
        return True

    def _circle(self, centre: Floats, radius_m: float) -> Shape:
        error_m = float(np.clip(_CIRCLE_ERROR * radius_m, *_CIRCLE_ERROR_M))
        sides = max(8, math.ceil(math.pi / math.acos(radius_m / (radius_m + error_m))))
        # On Earth a side is drawn straight in degrees, which bends it by this much.
        bend_m = 0.001 + 4e-7 * error_m * radius_m * 8
        if self.drawn.is_keep_in:
            to_corner_m = radius_m - bend_m
        else:
            to_corner_m = (radius_m + bend_m) / math.cos(math.pi / sides)
        bearings = np.linspace(0, -2 * math.pi, sides, endpoint=False)
        ring = self.coordinates.around(self.coordinates.corners(centre)[0], to_corner_m, bearings)
        return self._local(shapely.make_valid(shapely.Polygon(ring)))

    def _area(self, rings: list[Floats], margin_m: float) -> Shape:
        if len(rings[0]) < 3:
            raise UnreadableError("is a broken polygon: it has fewer than 3 corners")
        rings = [self.coordinates.corners(ring, is_ring=True) for ring in rings if len(ring)]
        inwards = self.drawn.is_keep_in
        shape = repaired(rings, self.drawn.doubts, inwards=inwards)
        parts = [self._local(part) for part in shapely.get_parts(shape) if not part.is_empty]
        if inwards:
            return shapely.union_all(parts).buffer(-margin_m) if margin_m else _joined(parts)
        widths_m = [margin_m or (0 if part.area else _SPIKE_RADIUS_M) for part in parts]
        return _joined([_widened(*pair) for pair in zip(parts, widths_m, strict=True)])

    def _strip(self, line: Floats, radius_m: float) -> Shape:
        whole = shapely.LineString(self.coordinates.corners(line))
        # A wide strip may reach into the box from a line outside it, so the line is not cut.
        local = self.coordinates.to_local(whole)
        if self.drawn.is_keep_in:
            return local.buffer(0.99 * radius_m)
        return _widened(local.simplify(0.05 * THIN_RADIUS_M), radius_m + 0.05 * THIN_RADIUS_M)

    def _local(self, shape: Shape) -> Shape:
        cut = shape if self.within.covers(shape) else shape.intersection(self.within)
        local = self.coordinates.to_local(cut)
        return local if local.is_valid else shapely.make_valid(local)


def _joined(parts: list[Shape]) -> Shape:
    return parts[0] if len(parts) == 1 else shapely.union_all(parts)


def _widened(shape: Shape, radius_m: float) -> Shape:
    """Return a polygon that holds every point within the radius of the shape."""
    if not radius_m:
        return shape
    if radius_m <= 2 * THIN_RADIUS_M:  # square corners are few, and at this size cost little room
        return shape.buffer(1.01 * radius_m, cap_style="square", join_style="mitre", mitre_limit=2)
    # GEOS puts an arc's corners on the circle, so its chords need a larger radius.
    return shape.buffer(1.02 * radius_m, quad_segs=8)
