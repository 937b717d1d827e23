"""Positions that are not kept as one coordinate a column."""

import re

from wsn_mission_planner.formats.fields.cells.angles import (
    HEMISPHERES,
    hemisphere_axis,
    is_coordinate,
)
from wsn_mission_planner.formats.fields.cells.numbers import LONGEST_NUMBER, is_missing
from wsn_mission_planner.formats.fields.columns.names import (
    DEGREE_WORDS,
    axes_named,
    axis_of,
    is_paired,
    vocabulary,
    words_of,
)
from wsn_mission_planner.formats.fields.source import Source, quoted
from wsn_mission_planner.formats.fields.table import Column, Table

_WKT_POINT = re.compile(r"(?i)point\s*z?m?\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)")
# In the order in which they are tried: a comma may also be a decimal mark.
_SEPARATORS = [
    re.compile(p) for p in (r"[;/]", r",\s", ",", r"(?<=[NSEW])\s", r"\s(?=[NSEW]\s?\d)", r"\s+")
]
_SUBDIVISIONS = (vocabulary("min mins minute minutes"), vocabulary("sec secs second seconds"))
_NEGATIVE_WORDS = {"latitude": vocabulary("s south"), "longitude": vocabulary("w west")}


def split_pairs(table: Table, source: Source) -> tuple[Column, Column] | None:
    """Return x and y from a column of `POINT (x y)` or of `latitude, longitude`, if any."""
    for column in table.columns:
        pairs = list(map(_halves, column.cells)) if is_paired(column.name) else []
        sample = next(
            (row for row, pair in enumerate(pairs) if all(map(is_coordinate, pair))), None
        )
        if sample is None:
            continue
        first, second = zip(*pairs, strict=True)
        if _WKT_POINT.fullmatch(column.cells[sample]):
            return Column("x", first), Column("y", second)
        leading = hemisphere_axis(first[sample]) or axis_of(words_of(column.name)[0])
        if leading is None:
            source.warn(
                f"read the column {quoted(column.name)} as latitude, longitude; "
                "--swap-coordinates reads it the other way"
            )
        if leading == "longitude":
            first, second = second, first
        return Column("longitude", second), Column("latitude", first)
    return None


def whole_angles(degrees: Column, table: Table) -> Column:
    """Join a column of degrees with the minutes, seconds and hemisphere that are kept apart."""
    axis = axis_of(degrees.name)
    if axis not in HEMISPHERES or degrees not in table.columns:
        return degrees
    related = [c for c in table.columns if c is not degrees and axes_named(c.name)[:1] == [axis]]
    parts = [degrees]
    if not any("." in cell or "," in cell for cell in degrees.cells):
        for words in _SUBDIVISIONS:
            parts += [c for c in related if words.intersection(words_of(c.name))][:1]
    after = max(map(table.columns.index, parts)) + 1
    nearby = [*related, *table.columns[after : after + 1]]
    parts += [column for column in nearby if _holds_hemispheres(column, axis)][:1]
    cells = degrees.cells
    if len(parts) > 1:
        rows = zip(*(part.cells for part in parts), strict=True)
        cells = ["" if any(map(is_missing, row)) else " ".join(row) for row in rows]
    elif _counts_south_or_west(degrees.name, axis):
        letter = HEMISPHERES[axis][1]
        cells = [c if is_missing(c) or hemisphere_axis(c) else f"{c} {letter}" for c in cells]
    return Column(degrees.name, cells)


def _counts_south_or_west(name: str, axis: str) -> bool:
    """Tell `Longitude (°W)` from `Longitude (E/W)` and `Longitude (-W)`, which have signs."""
    rest = {word for word in words_of(name) if axis_of(word) != axis} - DEGREE_WORDS
    rest -= {"decimal", "dec"}
    return bool(rest) and rest <= _NEGATIVE_WORDS[axis] and not re.search(r"\W[-−]", name)


def _holds_hemispheres(column: Column, axis: str) -> bool:
    """Whether a column gives the hemisphere, and not the way that a slope or a mast faces."""
    is_named = axes_named(column.name) or re.fullmatch(
        "|ns|ew|we|hem.*|dir|ref", "".join(words_of(column.name))
    )
    letters = {cell[:1].upper() for cell in column.cells if cell}
    return bool(is_named and letters) and letters <= set(HEMISPHERES[axis])


def _halves(cell: str) -> tuple[str, str]:
    if len(cell) > 2 * LONGEST_NUMBER:
        return cell, ""
    if point := _WKT_POINT.fullmatch(cell):
        return point[1], point[2]
    for separator in _SEPARATORS:
        halves = [half.strip() for half in separator.split(cell.strip("()[] "))]
        if len(halves) == 2 and all(map(is_coordinate, halves)):
            return halves[0], halves[1]
    return cell, ""
