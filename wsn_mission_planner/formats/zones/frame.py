"""From a zone file's coordinates to the field's metres.

Shapes are repaired and cut to size in between: in WGS 84 degrees for a file that lies on Earth,
or in the field's metres for one that is already in them.
"""

import math
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from wsn_mission_planner.formats.fields.layer import LOCAL, WGS84
from wsn_mission_planner.formats.fields.positions.plausibility import are_huddled
from wsn_mission_planner.formats.fields.source import Source
from wsn_mission_planner.formats.zones.record import Batch, Box, UnreadableError
from wsn_mission_planner.model import Field, InputError, Origin

Floats = NDArray[np.float64]
Shape = Any  # Shapely has no types

_METRES_A_DEGREE = 110_000.0  # a little short, so that boxes come out large
# An edge is straight in its own system and curved in another. Pieces this long stray about 0.1 m.
_LONGEST_EDGE_DEGREES = 0.02
_LONGEST_EDGE_M = 2_000.0
_SAMPLE_SIZE = 100


class LocalCoordinates:
    """A file in the field's own metres."""

    def boxes(self, located: Floats) -> Floats:
        """Return the box that each record may fill, from rows of a box and a reach."""
        boxes: Floats = located[:, :4] + located[:, 4:] * [-1, -1, 1, 1]
        return boxes

    def box_of(self, area: Shape) -> Box:
        """Return a box that holds an area of the field."""
        west, south, east, north = area.bounds
        return west, south, east, north

    def distances_m(self, boxes: Floats, area: Shape) -> Floats:
        """Return about how far each box is from an area of the field."""
        west, south, east, north = self.box_of(area)
        apart = np.maximum(boxes[:, :2] - (east, north), (west, south) - boxes[:, 2:]).clip(0)
        distances_m: Floats = np.hypot(*(apart * self._scales_m).T)
        return distances_m

    _scales_m = (1.0, 1.0)

    def corners(self, line: Floats, *, is_ring: bool = False) -> Floats:
        """Return a line of the file in the coordinates that shapes are repaired in."""
        return line

    def to_local(self, shape: Shape) -> Shape:
        """Return a repaired shape in the field's metres."""
        return shape

    def around(self, centre: Floats, radius_m: float, bearings: Floats) -> Floats:
        """Return the points at a distance from a centre, at each bearing in radians."""
        points: Floats = centre + radius_m * np.column_stack([np.sin(bearings), np.cos(bearings)])
        return points


class EarthCoordinates(LocalCoordinates):
    """A file in degrees, or in a projected system."""

    def __init__(self, crs: str, origin: Origin) -> None:
        import pyproj

        from wsn_mission_planner.formats.fields.positions.coordinate_system import System
        from wsn_mission_planner.formats.geo import LocalFrame

        self.system = System(crs)
        self._geod = pyproj.Geod(ellps="WGS84")
        self._frame = LocalFrame(origin)
        self._longitude = origin.longitude
        narrowing = math.cos(math.radians(origin.latitude))
        self._scales_m = (_METRES_A_DEGREE * narrowing, _METRES_A_DEGREE)

    def boxes(self, located: Floats) -> Floats:
        xs, ys = self._degrees(located[:, [0, 2, 2, 0]].ravel(), located[:, [1, 1, 3, 3]].ravel())
        xs, ys = xs.reshape(-1, 4), ys.reshape(-1, 4)
        west, south, east, north = xs.min(1), ys.min(1), xs.max(1), ys.max(1)
        reach = located[:, 4] / _METRES_A_DEGREE
        if not self.system.in_degrees:  # the sides of a box bulge between its corners
            reach = reach + 0.1 * np.maximum(east - west, north - south)
        narrowing = np.cos(np.radians(np.minimum(np.maximum(north, -south) + reach, 89.99)))
        turns = 360 * np.round(((west + east) / 2 - self._longitude) / 360)
        # What crosses the 180th meridian has corners at both ends of the map.
        sideways = reach / narrowing + 360 * (east - west > 180)
        return np.column_stack(
            [west - turns - sideways, south - reach, east - turns + sideways, north + reach]
        )

    def box_of(self, area: Shape) -> Box:
        rim = shapely.get_coordinates(area.segmentize(area.length / 200))
        latitudes, longitudes = self._frame.to_geographic(*rim.T)
        east = (longitudes - self._longitude + 180) % 360 - 180 + self._longitude
        if np.ptp(east) > 180:  # round a pole
            south, north = (latitudes.min(), 90) if latitudes[0] > 0 else (-90, latitudes.max())
            return self._longitude - 180, south, self._longitude + 180, north
        return east.min(), latitudes.min(), east.max(), latitudes.max()

    def corners(self, line: Floats, *, is_ring: bool = False) -> Floats:
        if not self.system.in_degrees and len(line) > 1:
            whole = shapely.LineString([*line, line[0]] if is_ring else line)
            step = max(_LONGEST_EDGE_M / self.system.unit_m, whole.length / 10_000)
            line = shapely.get_coordinates(whole.segmentize(step))
        xs, ys = self._degrees(*line.T)
        if not np.isfinite(xs + ys).all():
            raise UnreadableError("has corners out of range for longitude and latitude")
        return self._unwrapped(np.column_stack([xs, ys]), is_ring=is_ring)

    def _unwrapped(self, line: Floats, *, is_ring: bool) -> Floats:
        """Return a line that goes the short way over the 180th meridian, on the field's side."""
        steps = np.diff(line[:, 0], append=line[0, 0])
        jumps = np.cumsum(-360 * np.sign(steps) * ((abs(steps) > 180) & (abs(steps) < 360)))
        line[1:, 0] += jumps[:-1]
        if is_ring and jumps[-1]:  # it goes round a pole
            pole, (x, y) = math.copysign(90, line[0, 1]), line[0]
            line = np.vstack([line, (x + jumps[-1], y), (x + jumps[-1], pole), (x, pole)])
        middle = (line[:, 0].min() + line[:, 0].max()) / 2
        line[:, 0] -= 360 * round((middle - self._longitude) / 360)
        return line

    def _degrees(self, xs: Floats, ys: Floats) -> tuple[Floats, Floats]:
        """Return WGS 84 degrees, with NaN for a place that is nowhere on Earth."""
        longitudes, latitudes = map(np.array, self.system.to_degrees(xs.tolist(), ys.tolist()))
        nowhere = ~((longitudes >= -360) & (longitudes <= 360) & (abs(latitudes) <= 90))
        longitudes[nowhere] = latitudes[nowhere] = math.nan
        return longitudes, latitudes

    def to_local(self, shape: Shape) -> Shape:
        def project(places: Floats) -> Floats:
            return np.column_stack(self._frame.to_local(places[:, 1], places[:, 0]))

        return shapely.transform(shapely.segmentize(shape, _LONGEST_EDGE_DEGREES), project)

    def around(self, centre: Floats, radius_m: float, bearings: Floats) -> Floats:
        count = len(bearings)
        longitudes, latitudes, _ = self._geod.fwd(
            np.full(count, centre[0]),
            np.full(count, centre[1]),
            np.degrees(bearings),
            np.full(count, radius_m),
        )
        return self._unwrapped(np.column_stack([longitudes, latitudes]), is_ring=True)


def coordinates_of(batch: Batch, located: Floats, field: Field, source: Source) -> LocalCoordinates:
    """Return what a batch's numbers are. A zone file is in the field's kind of coordinates."""
    boxes = located[np.isfinite(located[:, 0]), :4]
    fits_degrees = (abs(boxes) <= (360, 90, 360, 90)).all(axis=1)
    in_degrees = fits_degrees.sum() * 2 >= len(boxes)
    crs, origin = source.options.crs, field.origin
    if origin and field.geographic:
        for definition in (batch.crs or WGS84, None if batch.on_earth else crs):
            if definition and definition.casefold() != LOCAL:
                earth = EarthCoordinates(definition, origin)
                if in_degrees or not earth.system.in_degrees:
                    return earth
        return EarthCoordinates(WGS84, origin)  # which refuses each record by name
    is_settled_as_metres = crs and not origin
    if not batch.on_earth and (
        is_settled_as_metres or not (in_degrees and _look_like_degrees(boxes, origin))
    ):
        return LocalCoordinates()
    if origin is None:
        raise InputError(
            f"{batch.records[0].where} looks like longitude and latitude, but the field is in "
            "metres: give it in the same metres, or place the field on Earth with --crs or "
            "--origin" + ("" if batch.on_earth else ". If it is in metres, give --crs local")
        )
    source.warn("its zones are read as longitude and latitude, and placed by --origin")
    return EarthCoordinates(WGS84, origin)


def _look_like_degrees(boxes: Floats, origin: Origin | None) -> bool:
    """Whether some shape would be absurdly small in metres, or lies at the origin in degrees."""
    if origin and (abs(boxes - [origin.longitude, origin.latitude] * 2) < 1).all(axis=1).any():
        return abs(origin.longitude) + abs(origin.latitude) > 2
    sample = boxes[:: len(boxes) // _SAMPLE_SIZE + 1].tolist()
    areas = [[(w, s), (e, n)] for w, s, e, n in sample if (w, s) != (e, n)]
    points = [(w, s) for w, s, e, n in sample if (w, s) == (e, n)]
    return any(are_huddled(corners, within=1) for corners in areas or [points])
