"""A record's height, or its floor and ceiling. Whatever is left open makes the zone larger."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from wsn_mission_planner.formats.fields.columns.names import vocabulary, words_of
from wsn_mission_planner.formats.fields.columns.quantities import HEIGHT
from wsn_mission_planner.formats.fields.source import quoted
from wsn_mission_planner.formats.fields.table import as_cell
from wsn_mission_planner.formats.zones.properties import UNIT_WORDS, is_blank, mark_for
from wsn_mission_planner.formats.zones.record import UnreadableError
from wsn_mission_planner.model.limits import MAX_COORDINATE_M

FOOT_M = 0.3048
_FLIGHT_LEVEL_M = 100 * FOOT_M
_UNITS_M = {
    **dict.fromkeys(vocabulary("m meter meters metre metres"), 1.0),
    **dict.fromkeys(vocabulary("f ft foot feet"), FOOT_M),
    "fl": _FLIGHT_LEVEL_M,
}
_GROUND, _SEA, _ELLIPSOID, _PRESSURE = "ground", "sea", "ellipsoid", "pressure"
_REFERENCES = {
    **dict.fromkeys(vocabulary("agl agnd asfc gnd sfc ground surface"), _GROUND),
    **dict.fromkeys(vocabulary("amsl msl asl alt qnh sea"), _SEA),
    **dict.fromkeys(vocabulary("wgs hae ellipsoid"), _ELLIPSOID),
    "std": _PRESSURE,
}
# How far from the same height above the sea a level can lie: a share of it, plus metres. The
# geoid is within 110 m of the ellipsoid. Air 30 K off the standard moves a flight level by 12%,
# and a pressure 70 hPa off it by 600 m.
_UNCERTAINTY = {_ELLIPSOID: (0.0, 110.0), _PRESSURE: (0.12, 600.0)}
_UNLIMITED = vocabulary("unl unlim unlimited unltd")
_LEVEL = re.compile(r"(fl)? ?([-+]?(?:\d{1,3}(?:[, ']\d{3})+(?!\d)|\d+)(?:[.,]\d+)?)? ?([a-z /·]*)")
_FLOOR_WORDS = vocabulary("lower floor bottom base min minimum untergrenze plancher")
_CEILING_WORDS = vocabulary("upper ceiling ceil top max maximum obergrenze plafond")
_REFERENCE_WORDS = vocabulary("ref reference datum code")
_FILLER_WORDS = vocabulary("limit altitude alt val value level vertical ceiling in above")
# openAIP numbers its units and references.
_OPENAIP_UNITS = {0: "m", 1: "ft", 6: "fl"}
_OPENAIP_REFERENCES = {0: "gnd", 1: "msl", 2: "std"}


class Heights(NamedTuple):
    """The vertical extent of a `Zone`, in the order of its fields."""

    height_m: float | None = None
    floor_m: float = 0.0
    ceiling_m: float | None = None
    floor_above_sea: bool = False
    ceiling_above_sea: bool = False


class _Level(NamedTuple):
    """A floor or a ceiling as written. The unit and the reference are None where it has none."""

    number: float
    unit_m: float | None
    reference: str | None


def heights_of(
    properties: Mapping[str, Any], layer: Any, decimal_mark: str | None, doubts: list[str]
) -> Heights:
    """Return the extent that a geometry's ED-318 `layer` gives, or else its properties."""
    if isinstance(layer, dict):
        return _airspace({"uom": "m", **layer}, doubts)
    if "CEILING" in properties and "UNIT" in properties and not _keys(properties, "floor"):
        # The FAA's UAS Facility Maps give the greatest height above ground that may be flown.
        doubts.append("a cell of a facility map, flown under its ceiling: get the authorisation")
        floor = {"floor_agl": properties["CEILING"], "unit": properties["UNIT"]}
        return _airspace(floor, doubts)
    height_m = _height_m(properties, decimal_mark, doubts)
    airspace = _airspace(properties, doubts if height_m is None else [])
    if height_m is None:
        return airspace
    if airspace.ceiling_m is not None:
        doubts.append("both a height and a ceiling, so kept out of at every height")
        return Heights()
    if airspace.floor_m:
        doubts.append("both a height and a floor, so an obstacle as high as the two together")
    return Heights(height_m + airspace.floor_m)


def _height_m(properties: Mapping[str, Any], mark: str | None, doubts: list[str]) -> float | None:
    heights_m = []
    for key in filter(HEIGHT.is_named, properties):
        cell = as_cell(properties[key])
        try:
            height_m = HEIGHT.parse(key, cell, mark_for(cell, mark))
        except ValueError:
            raise UnreadableError(f"has the height {quoted(cell)}, not a plain number") from None
        if height_m is not None:
            heights_m.append(height_m)
    if heights_m and max(heights_m) == 0:
        # Map programs fill an empty number with 0; flying over such a zone is the unsafe reading.
        doubts.append("the height 0, so kept out of at every height")
        return None
    return max(heights_m, default=None)


def _airspace(properties: Mapping[str, Any], doubts: list[str]) -> Heights:
    floors = [_floor(properties, key, doubts) for key in _keys(properties, "floor")]
    ceilings = [_ceiling(properties, key, doubts) for key in _keys(properties, "ceiling")]
    # Of several, take the lowest floor and the highest ceiling, from the worse reference.
    floor_m = min((metres for metres, _ in floors), default=0.0)
    ceiling_m = max((metres for metres, _ in ceilings), default=math.inf)
    floor_above_sea = floor_m > 0 and any(above_sea for _, above_sea in floors)
    ceiling_above_sea = all(above_sea for _, above_sea in ceilings)
    if ceiling_m >= MAX_COORDINATE_M:
        return Heights(None, floor_m, None, floor_above_sea)
    if ceiling_m <= (floor_m if floor_above_sea == ceiling_above_sea else 0):
        doubts.append("a ceiling that is not above the floor, so kept out of at every height")
        return Heights()
    return Heights(None, floor_m, ceiling_m, floor_above_sea, ceiling_above_sea)


def _floor(properties: Mapping[str, Any], key: str, doubts: list[str]) -> tuple[float, bool]:
    """Return the lowest that the floor can be, and whether that is above the sea."""
    level = _level(properties, key, "floor")
    if level is None or level.number * (level.unit_m or 1) >= MAX_COORDINATE_M:
        doubts.append("a floor that is not understood, so taken as the ground")
        return 0.0, False
    if level.number <= 0:
        return 0.0, False
    if level.unit_m is None:
        doubts.append("a floor without a unit, taken as feet")
    if level.reference is None:
        doubts.append("a floor that names no reference, taken as above the sea")
    share, margin_m = _UNCERTAINTY.get(level.reference or _SEA, (0.0, 0.0))
    floor_m = level.number * (level.unit_m or FOOT_M) * (1 - share) - margin_m
    return max(0.0, floor_m), level.reference != _GROUND


def _ceiling(properties: Mapping[str, Any], key: str, doubts: list[str]) -> tuple[float, bool]:
    """Return the highest that the ceiling can be, and whether that is above the sea."""
    level = _level(properties, key, "ceiling")
    if level is not None and level.number == math.inf:
        return math.inf, False
    if level is None or level.unit_m is None:
        doubts.append("a ceiling that is not understood or has no unit, so taken as unlimited")
        return math.inf, False
    if not {"upper", "top"} & set(words_of(key)) and not _keys(properties, "floor"):
        doubts.append(
            f"{quoted(key)} without a floor may be the zone's top or the greatest height allowed, "
            "so kept out of at every height"
        )
        return math.inf, False
    share, margin_m = _UNCERTAINTY.get(level.reference or _GROUND, (0.0, 0.0))
    ceiling_m = level.number * level.unit_m * (1 + share) + margin_m
    return ceiling_m, level.reference not in (None, _GROUND)


def _keys(properties: Mapping[str, Any], side: str, part: str = "value") -> list[str]:
    return [k for k, v in properties.items() if _role(k) == (side, part) and not is_blank(v)]


@lru_cache(maxsize=4096)
def _role(key: str) -> tuple[str, str] | None:
    """Return what a key holds: the value, unit or reference of the floor, ceiling or "both"."""
    # A Shapefile cuts names to ten letters, and some programs write them all in one case.
    spaced = re.sub(r"(?i)^(lower|upper)(limit|vertical)?", r"\1 \2 ", key)
    words = {word for word in words_of(spaced) if not word.isdigit()}
    side = "floor" if words & _FLOOR_WORDS else "ceiling" if words & _CEILING_WORDS else "both"
    rest = words - _FLOOR_WORDS - _CEILING_WORDS - _FILLER_WORDS - {"dimensions"}
    if rest and rest <= UNIT_WORDS:
        return side, "unit"
    if rest and rest <= _REFERENCE_WORDS and (side != "both" or words & _FILLER_WORDS):
        return side, "reference"
    is_vague = words & {"min", "minimum", "max", "maximum"} and not words & _FILLER_WORDS
    if side != "both" and not is_vague and rest <= {*_UNITS_M, *_REFERENCES}:
        return side, "value"
    return None


def _level(properties: Mapping[str, Any], key: str, side: str) -> _Level | None:
    """Return a limit such as `FL65` or `1500 ft AGL`, or None if it is not understood."""
    value = properties[key]
    beside = [" ".join(word for word in words_of(key) if word != "alt")]
    for part in ("unit", "reference"):
        keys = _keys(properties, side, part) or _keys(properties, "both", part)
        beside += [str(properties[each]) for each in keys]
    if isinstance(value, dict):
        unit, datum = str(value.get("unit")), str(value.get("referenceDatum"))
        beside.append(_OPENAIP_UNITS.get(int(unit), "") if unit.isdecimal() else unit)
        beside.append(_OPENAIP_REFERENCES.get(int(datum), "") if datum.isdecimal() else datum)
        value = value.get("value")
    match = _LEVEL.fullmatch(" ".join(as_cell(value).lower().replace("wgs84", "wgs").split()))
    if not match:
        return None
    own = re.findall("[a-z]+", f"{match[1] or ''} {match[3]}")
    if not match[2]:
        if own and _REFERENCES.get(own[0]) == _GROUND and side == "floor":
            return _Level(0.0, 1.0, _GROUND)
        return _Level(math.inf, 1.0, _GROUND) if own and own[0] in _UNLIMITED else None
    if not set(own) <= {*_UNITS_M, *_REFERENCES}:
        return None
    others = [word for text in beside for word in words_of(text)]
    units, references = (_meanings(own, others, table) for table in (_UNITS_M, _REFERENCES))
    if len(units) > 1 or len(references) > 1:
        return None
    unit_m = units.pop() if units else None
    reference = _PRESSURE if unit_m == _FLIGHT_LEVEL_M else references.pop() if references else None
    return _Level(_number(match[2], side, is_text=isinstance(value, str)), unit_m, reference)


def _meanings(own: list[str], others: list[str], table: Mapping[str, Any]) -> set[Any]:
    """Return what a value's own words say, or else what the words beside it say."""
    return {table[w] for w in own if w in table} or {table[w] for w in others if w in table}


def _number(figure: str, side: str, *, is_text: bool) -> float:
    if side == "ceiling" and is_text and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", figure):
        figure = figure.replace(".", "")  # 1.500 may be in thousands, which is the safe reading
    return float(re.sub(r"[, '](?=\d{3}(?!\d))", "", figure).replace(",", "."))
