"""A record's name, its radius, and whether it is in force."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from wsn_mission_planner.formats.fields.cells.numbers import is_missing, parse_quantity
from wsn_mission_planner.formats.fields.columns.names import (
    LENGTHS_M,
    unit_in,
    vocabulary,
    words_of,
)
from wsn_mission_planner.formats.fields.columns.quantities import RANGE
from wsn_mission_planner.formats.fields.source import quoted
from wsn_mission_planner.formats.fields.table import as_cell, as_one_line
from wsn_mission_planner.model.limits import MAX_NAME_LENGTH

NAUTICAL_MILE_M = 1852.0
UNIT_WORDS = vocabulary("unit units uom")
_RADIUS_UNITS = LENGTHS_M | dict.fromkeys(vocabulary("nm nmi nautical"), NAUTICAL_MILE_M)
_RADIUS_WORDS = vocabulary("radius buffer rayon raggio raio straal radie promien setback")
_DIAMETER_WORDS = vocabulary("diameter width durchmesser diametre")
_STYLE_WORDS = vocabulary("stroke marker icon line border outline px")
# A smaller radius without a unit may well be in kilometres or nautical miles.
_SMALLEST_SURE_RADIUS_M = 20.0
_NAME_KEYS = vocabulary("nom nombre nome naam navn nazwa namn nimi nameofarea zonename areaname")
_ROOM_FOR_PART_NUMBER = 20
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_CONDITIONS = {
    "REQ_AUTHORISATION": "open only with an authorisation, so taken as closed",
    "REQ_AUTHORIZATION": "open only with an authorisation, so taken as closed",
    "CONDITIONAL": "open on conditions that cannot be checked here, so taken as closed",
    "USPACE": "U-space airspace, so taken as closed",
}
_SCHEDULE_KEYS = vocabulary(
    "limitedapplicability schedule activation startdatetime enddatetime validfrom validto"
    " startvalidity endvalidity"
)


def name_in(properties: Mapping[str, Any]) -> str:
    """Return the record's name in one language, cut to a length that a zone may have."""
    ranked = sorted((rank, key) for key in properties if (rank := _name_rank(key)))
    name = next(filter(None, (_one_language(properties[key]) for _, key in ranked)), "")
    return as_one_line(_UNPRINTABLE.sub(" ", name))[: MAX_NAME_LENGTH - _ROOM_FOR_PART_NUMBER]


def all_names(properties: Mapping[str, Any]) -> Iterator[str]:
    """Yield every name and identifier of the record, in every language."""
    for key, value in properties.items():
        if _name_rank(key):
            yield from _translations(value).values()


@lru_cache(maxsize=4096)
def _name_rank(key: str) -> int:
    """Return 1 for the key that best names a zone, more for others, and 0 for no name."""
    words = words_of(key)
    joined = "".join(words)
    tests = (
        joined == "name",
        joined in _NAME_KEYS or joined == "nameen",
        joined == "title",
        joined == "label",
        len(words) == 2 and words[0] == "name" and len(words[1]) == 2,
        joined in ("identifier", "designator", "ident"),
        joined == "id",
    )
    return tests.index(True) + 1 if any(tests) else 0


def _translations(value: Any) -> dict[str, str]:
    if isinstance(value, list):  # ED-318: [{"text": ..., "lang": ...}]
        entries = [each if isinstance(each, dict) else {"text": each} for each in value]
        value = {f"{each.get('lang')} {n}": each.get("text") for n, each in enumerate(entries)}
    elif not isinstance(value, dict) or "text" in value:
        value = {"": value["text"] if isinstance(value, dict) else value}
    return {language: text for language, each in value.items() if (text := as_cell(each))}


def _one_language(value: Any) -> str:
    texts = _translations(value)
    english = (text for language, text in texts.items() if language.lower().startswith("en"))
    return next(english, next(iter(texts.values()), ""))


def is_blank(value: Any) -> bool:
    """Whether a property says that there is no value."""
    return value is None or (isinstance(value, str) and is_missing(value.strip()))


def mark_for(cell: str, decimal_mark: str | None) -> str | None:
    """Return the decimal mark to read a cell with. Unless the file settles it, 1,234 is refused."""
    return None if decimal_mark == "." and "," in cell else decimal_mark


@lru_cache(maxsize=4096)
def radius_share(key: str) -> float:
    """Return 1 for a key that holds a radius, a half for a diameter or a width, or else 0."""
    words = set(words_of(key))
    if words & (UNIT_WORDS | _STYLE_WORDS) - {"line"} or {"line", "width"} <= words:
        return 0.0
    return (
        1.0 if words & _RADIUS_WORDS or RANGE.is_named(key) else 0.5 * bool(words & _DIAMETER_WORDS)
    )


def radius_m_in(
    properties: Mapping[str, Any], decimal_mark: str | None, doubts: list[str]
) -> float:
    """Return the greatest radius that the properties give, or 0. ValueError says why not."""
    radii_m = [0.0]
    for key in filter(radius_share, properties):
        if is_blank(properties[key]):
            continue
        cell = as_cell(properties[key])
        unit_m = _radius_unit_m(key, properties)
        try:
            size_m = parse_quantity(cell, mark_for(cell, decimal_mark), _RADIUS_UNITS, unit_m or 1)
        except ValueError as cause:
            raise ValueError(f"has the {key} {quoted(cell)}, which {cause}") from None
        if size_m < 0:
            raise ValueError(f"has the {key} {quoted(cell)}, which is negative")
        if 0 < size_m < _SMALLEST_SURE_RADIUS_M and not unit_m and not cell[-1].isalpha():
            doubts.append(f"a small {quoted(key)} without a unit, taken as metres")
        radii_m.append(size_m * radius_share(key))
    return max(radii_m)


def _radius_unit_m(key: str, properties: Mapping[str, Any]) -> float | None:
    if "nautical" in words_of(key):
        return NAUTICAL_MILE_M
    if unit_m := unit_in(key, _RADIUS_UNITS):
        return unit_m
    for other, value in properties.items():
        words = set(words_of(other))
        if words & UNIT_WORDS and words & _RADIUS_WORDS and not is_blank(value):
            if unit_m := unit_in(str(value), _RADIUS_UNITS):
                return unit_m
            raise ValueError(f"has a radius in the unknown unit {quoted(value)}")
    # A plain `unit` may be that of the heights, so it counts only where it widens the zone.
    plain = (str(value) for other, value in properties.items() if other.lower() in UNIT_WORDS)
    unit_m = unit_in(next(plain, ""), _RADIUS_UNITS)
    return unit_m if unit_m and unit_m >= 1 else None


def restriction_in(properties: Mapping[str, Any]) -> str:
    """Return ED-269's `restriction` or ED-318's `type`, such as `PROHIBITED`."""
    return str(properties.get("restriction") or properties.get("type")).strip().upper()


def condition_doubts(properties: Mapping[str, Any]) -> Iterator[str]:
    """Yield the conditions and schedules that may lift a zone. A plan has no date or permit."""
    if doubt := _CONDITIONS.get(restriction_in(properties)):
        yield doubt
    periods = properties.get("applicability")
    periods = periods if isinstance(periods, list) else [periods] if periods else [properties]
    is_timed = any(
        str(period.get("permanent", "YES")).upper() not in ("YES", "TRUE", "1")
        for period in periods
        if isinstance(period, Mapping)
    )
    keys = ("".join(words_of(key)) for key, value in properties.items() if value)
    if is_timed or not _SCHEDULE_KEYS.isdisjoint(keys):
        yield "in force only at certain times, so taken as in force for this mission"
