"""OpenAir, the text format of glider pilots' airspace files (Naviter's version 2.1)."""

import math
import re
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from wsn_mission_planner.formats.fields.cells.angles import parse_angle
from wsn_mission_planner.formats.fields.layer import WGS84
from wsn_mission_planner.formats.fields.source import quoted
from wsn_mission_planner.formats.zones.properties import NAUTICAL_MILE_M
from wsn_mission_planner.formats.zones.record import (
    ARC_ERROR_M,
    Batch,
    Box,
    Geometry,
    Record,
    UnreadableError,
    circle,
    collection,
    polygon,
)
from wsn_mission_planner.model import InputError, Point

_START = re.compile(r"\n[ \t]*AC(?=\s)", re.IGNORECASE)
_SHAPE = re.compile(r"\n[ \t]*D[PABCY](?![a-z])", re.IGNORECASE)
_HEADER = re.compile(r"\n[ \t]*A([NLHA])[ \t]+([^\n]*)", re.IGNORECASE)
_KEYS = {"N": "name", "L": "lower", "H": "upper", "A": "activation"}
_COMMAND = re.compile(r"([a-z]{1,2})(?![a-z])\s*(.*)", re.IGNORECASE)
_PLACE = re.compile(r"([^a-z]+[NS])[\s,]*([^a-z]+[EW])[\s,]*", re.IGNORECASE)
_COARSE_PLACE = re.compile(r"[ =,](\d\d?):(\d\d?)[:.\d]* *([NS])[ ,]*(\d+):(\d\d?)[:.\d]* *([EW])")
_ONE_PLACE = re.compile(r"\n[ \t]*(?:D[PY]|V[ \t]*X)", re.IGNORECASE)
_TWO_PLACES = re.compile(r"\n[ \t]*DB", re.IGNORECASE)
_RADIUS = re.compile(r"\n[ \t]*(?:D[AC]|V[ \t]*W[ \t]*=)[ \t]*(\d*\.?\d+)", re.IGNORECASE)
# Commands for the radio, and for how a map draws and labels the airspace.
_IGNORED = re.compile(r"A[A-Z]|S[PB]|T[OC]")
_LONGEST_RADIUS_M = 5_000_000.0


def is_openair(text: str) -> bool:
    """Whether the text has an airspace's first command, and a shape."""
    text = _tidied(text)
    return bool(_START.search(text) and (_SHAPE.search(text) or _ONE_PLACE.search(text)))


def _tidied(text: str) -> str:
    """Return the text with plain spaces, and a plain line end before every line."""
    return "\n" + text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")


def read_openair(text: str) -> Batch:
    """Return a record for each `AC`. Its shape is worked out only if it is near the field."""
    text = _tidied(text)
    starts = [match.start() for match in _START.finditer(text)]
    if stray := _SHAPE.search(text, 0, starts[0]):
        line = text.count("\n", 0, stray.end())
        raise InputError(f"line {line} draws a shape before the first AC")
    records, line = [], text.count("\n", 0, starts[0]) + 1
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        block = text[start:end]
        properties = _properties(block)
        # Without a name or a shape, it only gives a class its colours.
        if "name" in properties or _SHAPE.search(block):
            geometry = partial(_geometry, block, line)
            records.append(Record("line", line, properties, geometry, _box(block)))
        line += block.count("\n")
    return Batch(records, WGS84, on_earth=True)


def _properties(block: str) -> dict[str, str]:
    properties = {"unit": "ft"}
    for letter, value in _HEADER.findall(block):
        key = _KEYS[letter.upper()]
        text = value.strip() if key == "name" else value.partition("*")[0].strip()
        if key in ("lower", "upper") and properties.get(key, text) != text:
            text = "two values"  # not understood, so the zone has no such limit
        properties[key] = text
    return properties


def _box(block: str) -> Box | None:
    """Return a box that holds the airspace, from its places to the minute and its radii."""
    places = _COARSE_PLACE.findall(block)
    two_ended = len(_TWO_PLACES.findall(block))
    if len(places) == len(_ONE_PLACE.findall(block)) + 2 * two_ended:
        points = [
            (_coarse(east, east_minutes, side), _coarse(north, north_minutes, half))
            for north, north_minutes, half, east, east_minutes, side in set(places)
        ]
    else:
        points = list(_readable_places(block))
    if not points:
        return None
    xs, ys = zip(*points, strict=True)
    narrowing = max(0.01, math.cos(math.radians(max(map(abs, ys)))))
    reach = 1 / 60 + max(map(float, _RADIUS.findall(block)), default=0) * 1.1 / 60
    if two_ended:  # an arc may swing right round its centre
        reach += math.hypot((max(xs) - min(xs)) * narrowing, max(ys) - min(ys)) * 1.2 + 2 / 60
    east = reach / narrowing
    return min(xs) - east, min(ys) - reach, max(xs) + east, max(ys) + reach


def _coarse(degrees: str, minutes: str, side: str) -> float:
    return (int(degrees[:4]) + int(minutes) / 60) * (-1 if side in "SW" else 1)


def _readable_places(block: str) -> Iterator[Point]:
    for line in block.split("\n"):
        if command := re.match(r"(?i)\s*(?:D[PBY]|V\s*X\s*=)([^*]*)", line):
            try:
                yield from _places(command[1])
            except ValueError:
                continue


def _places(text: str) -> list[Point]:
    """Return the longitude and latitude of each place in the text."""
    if _PLACE.sub("", text).strip():
        raise ValueError(text)
    places = [
        (parse_angle(east.strip(), "longitude"), parse_angle(north.strip(), "latitude"))
        for north, east in _PLACE.findall(text)
    ]
    if any(abs(longitude) > 180 or abs(latitude) > 90 for longitude, latitude in places):
        raise ValueError(text)
    return places


def _geometry(block: str, first_line: int) -> Geometry:
    drawing = _Drawing()
    for number, line in enumerate(block.split("\n")[1:], first_line):
        if text := line.partition("*")[0].strip():
            try:
                drawing.follow(text)
            except ValueError:
                raise UnreadableError(
                    f"cannot be drawn: line {number}, {quoted(text)}, is not understood"
                ) from None
    return drawing.geometry()


class _Drawing:
    """The shapes of one airspace, as its commands draw them."""

    def __init__(self) -> None:
        self._centre: Point | None = None
        self._is_clockwise = True
        self._width_m = 0.0
        self._has_arcs = False
        self._corners: list[Point] = []
        self._airway: list[Point] = []
        self._circles: list[Geometry] = []

    def follow(self, text: str) -> None:
        """Take in one line; raise ValueError if it makes no sense."""
        match = _COMMAND.fullmatch(text)
        command, rest = (match[1].upper(), match[2]) if match else ("", "")
        if command == "V":
            self._set(*(part.strip() for part in rest.upper().split("=", 1)[:2]), "")
        elif command in ("DP", "DY"):
            (place,) = _places(rest)
            (self._corners if command == "DP" else self._airway).append(place)
        elif command == "DC" and self._centre:
            self._circles.append(circle(*self._centre, _length_m(rest)))
        elif command == "DA" and self._centre:
            radius, start, end = rest.split(",")
            self._arc((float(start), _length_m(radius)), (float(end), _length_m(radius)))
        elif command == "DB" and self._centre:
            first, last = (_geod().inv(*self._centre, *place)[::2] for place in _places(rest))
            self._arc(first, last)
        elif not _IGNORED.fullmatch(command):
            raise ValueError(text)

    def _set(self, name: str, value: str, *_: str) -> None:
        if name == "X":
            (self._centre,) = _places(value)
        elif name == "D" and value in ("+", "-"):
            self._is_clockwise = value == "+"
        elif name == "W":
            self._width_m = _length_m(value)
        elif name not in ("Z", "T"):  # the zoom level and the label of a map
            raise ValueError(name)

    def _arc(self, first: tuple[float, float], last: tuple[float, float]) -> None:
        """Add an arc between two bearings and distances from the centre."""
        (start, start_m), (end, end_m) = first, last
        if not math.isfinite(start + end) or self._centre is None:
            raise ValueError(first)
        sign = 1 if self._is_clockwise else -1
        sweep = sign * (end - start) % 360 or 360
        step = math.degrees(math.sqrt(8 * ARC_ERROR_M / max(start_m, end_m, 10.0)))
        count = math.ceil(sweep / step) + 1
        longitudes, latitudes, _ = _geod().fwd(
            *np.tile(self._centre, (count, 1)).T,
            np.linspace(start, start + sign * sweep, count),
            np.linspace(start_m, end_m, count),
        )
        self._corners += zip(longitudes.tolist(), latitudes.tolist(), strict=True)
        self._has_arcs = True

    def geometry(self) -> Geometry:
        """Return all that was drawn."""
        shapes = list(self._circles)
        if self._corners:
            shapes.append(polygon(self._corners) | {"has_arcs": self._has_arcs})
        if self._airway:
            if not self._width_m:
                raise UnreadableError("is an airway without a width")
            extent = {"radius": self._width_m / 2}
            shapes.append({"type": "LineString", "coordinates": self._airway, "extent": extent})
        return collection(shapes)


def _length_m(nautical_miles: str) -> float:
    length_m = float(nautical_miles.upper().removesuffix("NM")) * NAUTICAL_MILE_M
    if not 0 < length_m < _LONGEST_RADIUS_M:
        raise ValueError(nautical_miles)
    return length_m


@cache
def _geod() -> Any:
    import pyproj

    return pyproj.Geod(ellps="WGS84")
