"""JSON: GeoJSON, the scenarios of Gasteratos and Karydis, and plain lists of sensors."""

import json
import re
from itertools import accumulate
from typing import Any

from wsn_mission_planner.formats.fields.columns.quantities import RANGE
from wsn_mission_planner.formats.fields.layer import LOCAL, Layer, columns_of
from wsn_mission_planner.formats.fields.readers.geojson import TYPES, read_geojson
from wsn_mission_planner.formats.fields.source import MAX_NESTING, Source, quoted, refuse_count
from wsn_mission_planner.formats.fields.table import Table, as_cell
from wsn_mission_planner.model import InputError

_LISTS = ("sensors", "stations", "nodes", "devices", "points")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_DEPTH_CHANGE = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1, ord('"'): 0}


def read_json(text: str, source: Source) -> Table | list[Layer]:
    """Return a GeoJSON file's layer, or the table of any other."""
    refuse_count(text.count('"Feature"'), "features")
    document = parse_json(text)
    if isinstance(document, list):
        if not (document and isinstance(document[0], dict) and "geometry" in document[0]):
            return _table(document, {})
        document = {"type": "FeatureCollection", "features": document}
    if isinstance(document, dict):
        if document.get("type") in TYPES:
            return [read_geojson(document)]
        if {"format", "sensors", "routes"} <= document.keys():
            source.warn(
                "it is a plan file, of which only the sensors are read, in metres: not its zones, "
                "its settings or its place on Earth"
            )
        for key, records in document.items():
            if key.casefold() in _LISTS and isinstance(records, list):
                return _table(records, document)
    raise InputError("it is JSON, but neither GeoJSON, a scenario, nor a list of sensors")


def parse_json(text: str) -> Any:
    """Return a JSON text's value, unless it is nested too deeply or gives a key two values."""
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    brackets = re.sub(
        b'"[^"]*"', b"", unescaped.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    )
    depths = accumulate(map(_DEPTH_CHANGE.__getitem__, brackets))
    refuse_count(next(filter(MAX_NESTING.__lt__, depths), 0), "levels of nesting", MAX_NESTING)
    try:
        return json.loads(text, object_pairs_hook=_without_repeated_keys)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno} is not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("it holds a number with thousands of digits") from None


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        for key, value in pairs:
            if members[key] != value:
                raise InputError(f"an object has the key {quoted(key)} twice, with two values")
    return members


def _table(records: list[Any], document: dict[str, Any]) -> Table:
    """Return a row for each record. A radius beside the list is for those without their own."""
    refuse_count(len(records), "sensors")
    radius = {key: as_cell(value) for key, value in document.items() if RANGE.is_named(key)}
    rows = [_flattened(number, record) for number, record in enumerate(records, 1)]
    if radius:
        rows = [row if any(map(RANGE.is_named, row)) else row | radius for row in rows]
    # The published scenarios are in metres, and one of them names two stations alike.
    is_scenario = "Stations" in document and "NumberOfRoutes" in document
    return Table(
        columns_of(rows),
        range(1, len(rows) + 1),
        "station" if is_scenario else "sensor",
        crs=LOCAL if is_scenario else None,
        repeats_are_usual=is_scenario,
    )


def _flattened(number: int, record: Any) -> dict[str, str]:
    if not isinstance(record, dict):
        raise InputError(f'sensor {number} is not an object such as {{"id": "A", "x": 0, "y": 0}}')
    cells: dict[str, str] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            cells |= {f"{key}.{inner}": as_cell(part) for inner, part in value.items()}
        elif not isinstance(value, list):
            cells[key] = as_cell(value)
    return cells
