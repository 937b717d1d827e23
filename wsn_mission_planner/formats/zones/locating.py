"""Where a record lies, found quickly and without checking it: a national file has very many."""

import math
from typing import Any

from wsn_mission_planner.formats.zones.properties import radius_m_in, radius_share
from wsn_mission_planner.formats.zones.record import Box, Record, members_of

NOWHERE: Box = (math.nan,) * 4
# How far a circle may reach if its radius cannot be read.
_UNKNOWN_REACH_M = 50_000.0


def locate(record: Record) -> tuple[float, float, float, float, float]:
    """Return the box of the record's readable coordinates, and its reach beyond in metres."""
    if callable(record.geometry):
        return (*(record.box or NOWHERE), 0.0)
    xs: list[float] = []
    ys: list[float] = []
    reach_m, is_area = 0.0, True
    for member in members_of(record.geometry):
        if isinstance(member, dict):
            _add_extremes(member.get("coordinates", member.get("center")), xs, ys)
            is_area &= member.get("type") in ("Polygon", "MultiPolygon")
            if "extent" in member or "radius" in member:
                reach_m = max(reach_m, _own_reach_m(member))
    if not is_area and any(map(radius_share, record.properties)):
        try:
            reach_m = max(reach_m, radius_m_in(record.properties, record.decimal_mark, []))
        except ValueError:
            reach_m = max(reach_m, _UNKNOWN_REACH_M)
    return (min(xs), min(ys), max(xs), max(ys), reach_m) if xs else (*NOWHERE, 0.0)


def _own_reach_m(member: dict[str, Any]) -> float:
    try:
        reach_m = float(member.get("extent", member)["radius"])
    except (LookupError, TypeError, ValueError, OverflowError):
        return _UNKNOWN_REACH_M
    return reach_m if 0 <= reach_m < math.inf else _UNKNOWN_REACH_M


def _add_extremes(coordinates: Any, xs: list[float], ys: list[float]) -> None:
    if not isinstance(coordinates, (list, tuple)) or not coordinates:
        return
    first = coordinates[0]
    if not isinstance(first, (list, tuple)):
        if _add_line([coordinates], xs, ys):
            return
    elif first and not isinstance(first[0], (list, tuple)) and _add_line(coordinates, xs, ys):
        return
    for part in coordinates:
        _add_extremes(part, xs, ys)


def _add_line(corners: Any, xs: list[float], ys: list[float]) -> bool:
    """Add a line's extremes, unless some corner of it is not two finite numbers."""
    try:
        eastward, northward, *_ = zip(*corners, strict=False)
        if isinstance(eastward[0], str):
            eastward, northward = tuple(map(float, eastward)), tuple(map(float, northward))
        if not math.isfinite(sum(eastward) + sum(northward)):
            return False
    except (TypeError, ValueError, OverflowError):
        return False
    xs += min(eastward), max(eastward)
    ys += min(northward), max(northward)
    return True
