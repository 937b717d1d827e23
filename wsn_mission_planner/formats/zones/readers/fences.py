"""Geofences: QGroundControl's plans, and the text files of Mission Planner and MAVProxy."""

import re
from typing import Any

from wsn_mission_planner.formats.fields.cells.numbers import plain_numbers
from wsn_mission_planner.formats.fields.layer import WGS84
from wsn_mission_planner.formats.fields.source import quoted
from wsn_mission_planner.formats.zones.record import Batch, Record, circle, polygon
from wsn_mission_planner.model import InputError

# MAVLink's MAV_CMD_NAV_FENCE_* commands, and whether each keeps the drone in.
_VERTICES = {5001: True, 5002: False}
_CIRCLES = {5003: True, 5004: False}
_ITEM_FIELDS = 12
_CORNER = re.compile(r"([-+]?\d+(?:\.\d*)?)[\s,;]+([-+]?\d+(?:\.\d*)?)[\s,;]*")
_SAMPLE_CHARACTERS = 10_000


def read_qgc(document: dict[str, Any]) -> Batch:
    """Return the fence of a `.plan` or a `.fence` file, whose places have the latitude first."""
    fence = document.get("geoFence", document)
    records = []
    try:
        if fence.get("polygon"):  # version 1 has one polygon, which keeps the drone in
            fence = {"polygons": [{"polygon": fence["polygon"], "inclusion": True}]}
        for number, entry in enumerate(fence.get("polygons", []), 1):
            corners = [[corner[1], corner[0]] for corner in entry["polygon"]]
            records.append(_fence("polygon", number, polygon(corners), entry["inclusion"]))
        for number, entry in enumerate(fence.get("circles", []), 1):
            latitude, longitude, *_ = entry["circle"]["center"]
            shape = circle(longitude, latitude, entry["circle"]["radius"])
            records.append(_fence("circle", number, shape, entry["inclusion"]))
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError(
            f"entry {len(records) + 1} of its fence lacks its place, its size, or an `inclusion` "
            "of true or false"
        ) from None
    return Batch(records, WGS84, on_earth=True)


def _fence(kind: str, number: int, geometry: Any, is_keep_in: Any) -> Record:
    if not isinstance(is_keep_in, bool):
        raise TypeError(is_keep_in)
    name = f"fence {kind} {number}"
    return Record(kind, number, {"name": name}, geometry, is_keep_in=is_keep_in)


def read_fence_text(text: str, *, is_keep_in: bool) -> Batch | None:
    """Return a list of MAVLink fence items or of corners, or None if the text is neither."""
    head = _lines(text[:_SAMPLE_CHARACTERS])
    if head and head[0][1].startswith("QGC WPL"):
        return Batch(_read_items(_lines(text)[1:]), WGS84, on_earth=True)
    if head and _CORNER.fullmatch(head[0][1]):
        return Batch([_read_corners(_lines(text), is_keep_in=is_keep_in)], WGS84, on_earth=True)
    return None


def _lines(text: str) -> list[tuple[int, str]]:
    bare = (line.partition("#")[0].strip() for line in text.splitlines())
    return [(number, line) for number, line in enumerate(bare, 1) if line.strip(",;")]


def _read_corners(lines: list[tuple[int, str]], *, is_keep_in: bool) -> Record:
    corners = []
    for number, line in lines:
        if not (match := _CORNER.fullmatch(line)):
            raise InputError(f"line {number} is not a latitude and a longitude: {quoted(line)}")
        corners.append([float(match[2]), float(match[1])])
    record = Record("line", lines[0][0], {"name": "fence polygon"}, polygon(corners))
    # A fence file starts with the point to return to, and then closes its polygon.
    if len(corners) > 4 and corners[1] == corners[-1] != corners[0]:
        record.geometry = polygon(corners[1:])
        if not is_keep_in:
            record.doubts = ("ArduPilot stays inside this fence; for that, give it as --keep-in",)
    return record


def _read_items(lines: list[tuple[int, str]]) -> list[Record]:
    records: list[Record] = []
    corners: list[list[float]] = []
    unfinished = (0, 0.0, 0.0)  # the line, command and count of the polygon being read
    for number, line in [
        *lines,
        (0, " ".join("0" * _ITEM_FIELDS)),
    ]:  # the last one ends any polygon
        item = plain_numbers(re.split(r"[\s,]+", line.lower().replace("nan", "0")))
        if not item or len(item) != _ITEM_FIELDS:
            raise InputError(f"line {number} is not the {_ITEM_FIELDS} numbers of a mission item")
        command, size, latitude, longitude = int(item[3]), item[4], item[8], item[9]
        if corners and (command, size) != unfinished[1:]:
            raise InputError(
                f"the polygon at line {unfinished[0]} has {len(corners)} of its "
                f"{unfinished[2]:g} corners"
            )
        if command in _CIRCLES:
            shape = circle(longitude, latitude, size)
            records.append(_fence("circle", len(records) + 1, shape, _CIRCLES[command]))
        elif command in _VERTICES:
            unfinished = unfinished if corners else (number, command, size)
            corners.append([longitude, latitude])
            if len(corners) == size:
                kept_in = _VERTICES[command]
                records.append(_fence("polygon", len(records) + 1, polygon(corners), kept_in))
                corners = []
    if not records:
        raise InputError("it is a mission without a fence")
    return records
