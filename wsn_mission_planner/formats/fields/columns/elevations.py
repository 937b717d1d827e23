"""The sensors' own elevations, which show whether the ground is flat enough to plan without it."""

import contextlib
import re

from wsn_mission_planner.formats.fields.cells.numbers import (
    decimal_mark,
    parse_quantity,
    plain_numbers,
)
from wsn_mission_planner.formats.fields.columns.names import (
    LENGTHS_M,
    is_paired,
    unit_in,
    vocabulary,
    words_of,
)
from wsn_mission_planner.formats.fields.table import Column, Table

_ELEVATIONS = vocabulary(
    "elevation elev ele elevacion elevacao altitude altitud altitudine alt cota quota seehohe"
    " seehoehe meereshohe gelandehohe asl masl amsl mamsl msl msnm moh dem dtm orthometric"
    " ellipsoidal высота 海拔 高程 標高"
)
# These may also be of a mast or a tree, and are then less than `_TALLEST_MAST_M`.
_HEIGHTS = vocabulary("height h hohe hoehe hoogte hauteur altura wysokosc")
_TALLEST_MAST_M = 150.0
_OF_SOMETHING_ELSE = vocabulary(
    "agl accuracy acc error err precision uncertainty sd std sigma rms id code name mode angle"
    " sun solar flight diff difference gain"
)
_Z = re.compile("(?:pos|position|point|coord|utm|gps)?z(?:pos|coord|coordinate)?")
_WKT_Z = re.compile(r"(?i)point\s*(?:zm?)?\s*\(\s*\S+\s+\S+\s+([^\s)]+)")
_UNITS_M = LENGTHS_M | {"masl": 1.0}
# Numbers outside this stand for "no value", as -9999 does.
_LOWEST_M, _HIGHEST_M = -450.0, 8_900.0


def relief_m(table: Table, rows: list[int]) -> float:
    """Return how far the highest sensor is above the lowest, by the column that shows the most."""
    found = [_elevations_m(column, table, rows) for column in table.columns]
    if table.geometry_z:
        # Map programs write 0 for a point without a height.
        found.append([z for z in _lengths_m(table.geometry_z, table, rows) if z])
    return max((max(values) - min(values) for values in found if values), default=0.0)


def _elevations_m(column: Column, table: Table, rows: list[int]) -> list[float]:
    words = [word for word in words_of(column.name) if word not in LENGTHS_M]
    if not _OF_SOMETHING_ELSE.isdisjoint(words):
        return []
    if is_paired(column.name):
        cells = [point[1] if (point := _WKT_Z.match(cell)) else "" for cell in column.cells]
        return [z for z in _lengths_m(Column("z", cells), table, rows) if z]
    if not _ELEVATIONS.isdisjoint(words) or _Z.fullmatch("".join(words)):
        return _lengths_m(column, table, rows)
    values = [] if _HEIGHTS.isdisjoint(words) else _lengths_m(column, table, rows)
    return values if max(values, default=0.0) > _TALLEST_MAST_M else []


def _lengths_m(column: Column, table: Table, rows: list[int]) -> list[float]:
    """Return the cells that are elevations. No plan depends on them, so the rest are skipped."""
    unit = unit_in(column.name, LENGTHS_M) or 1.0
    cells = [cell for row in rows if (cell := column.cells[row])]
    mark = decimal_mark(table, [column], None) or ("," if table.has_semicolons else ".")
    values = [number * unit for number in plain_numbers(cells, mark) or ()]
    for cell in () if values else set(cells):
        with contextlib.suppress(ValueError):
            values.append(parse_quantity(cell, mark, _UNITS_M, unit))
    return [value for value in values if _LOWEST_M <= value <= _HIGHEST_M]
