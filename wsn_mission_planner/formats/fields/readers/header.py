"""Find the header among the first rows of a sheet or a text file."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest

from wsn_mission_planner.formats.fields.cells.angles import is_coordinate
from wsn_mission_planner.formats.fields.columns.names import (
    DEGREE_WORDS,
    LENGTHS_M,
    axis_of,
    is_paired,
    vocabulary,
    words_of,
)
from wsn_mission_planner.formats.fields.source import (
    MAX_COLUMNS,
)
from wsn_mission_planner.formats.fields.table import same_name
from wsn_mission_planner.model import FieldOptions

# A row's number as the user sees it, and its cells without surrounding spaces.
Row = tuple[int, list[str]]
HEADER_SEARCH_ROWS = 200
_UNIT_WORDS = {
    *LENGTHS_M,
    *DEGREE_WORDS,
    *vocabulary("decimal dec n s e w north south east west wgs 84 unit units"),
}


@dataclass(frozen=True)
class Header:
    """The columns' names, where the data starts among the rows, and which columns are positions."""

    names: list[str]
    start: int
    axes: Sequence[int] = ()
    is_confirmed: bool = False


def find_header(rows: Sequence[Row], options: FieldOptions) -> Header | None:
    """Return the last row that names the coordinates before the first row that holds some."""
    # A word such as "Location" heads a column of pairs only if no row names both coordinates.
    return _last_naming(rows, partial(_axes, options=options)) or _last_naming(rows, _pairs)


def _last_naming(rows: Sequence[Row], find: Callable[[list[str]], list[int]]) -> Header | None:
    found = None
    for index, (_, cells) in enumerate(rows[:HEADER_SEARCH_ROWS]):
        if found and has_position(cells, found.axes):
            return Header(found.names, found.start, found.axes, is_confirmed=True)
        if found and index == found.start and _is_units(cells, found.axes):
            pairs = zip_longest(found.names, cells, fillvalue="")
            names = [f"{name} ({unit})" if _is_unit(unit) else name for name, unit in pairs]
            found = Header(names, index + 1, found.axes)
        elif len(cells) <= MAX_COLUMNS and (axes := find(cells)):
            above = rows[index - 1][1] if index and rows[index - 1][0] == rows[index][0] - 1 else []
            found = Header(_with_merged_names(cells, above), index + 1, axes)
    return found


def plain_header(rows: Sequence[Row]) -> Header:
    """Return the row above the first numbers as the header, or no names if there is none."""
    for index, (_, cells) in enumerate(rows[:HEADER_SEARCH_ROWS]):
        if sum(map(is_coordinate, cells)) < 2:
            continue
        above = rows[index - 1][1] if index else []
        is_header = (
            len(above) >= len(cells)
            and not above[0].startswith("#")
            and not any(map(_is_number, above))
        )
        is_title = len(above) != len(cells) and not any(map(_is_number, above[1:]))
        is_comment = bool(above) and above[0].startswith("#")
        return Header(
            above if is_header else [], index if is_header or is_title or is_comment else 0
        )
    return Header(rows[0][1] if rows else [], 1)


def _axes(cells: Sequence[str], options: FieldOptions) -> list[int]:
    """Return the places of the cells that name coordinates, if there are enough for a position."""
    named = [axis_of(cell) for cell in cells]
    for wanted, axes in (
        (options.x_column, ("x", "longitude")),
        (options.y_column, ("y", "latitude")),
    ):
        for index, cell in enumerate(cells):
            if wanted and not wanted.isdecimal() and same_name(cell, wanted):
                named[index] = axes[1]
    if {"x", "longitude"} & set(named) and {"y", "latitude"} & set(named):
        return [index for index, axis in enumerate(named) if axis]
    return []


def _pairs(cells: Sequence[str]) -> list[int]:
    return [index for index, cell in enumerate(cells) if is_paired(cell)]


def has_position(cells: Sequence[str], axes: Sequence[int]) -> bool:
    """Whether a row has a position in the cells at `axes`."""
    held = [cells[index] for index in axes if index < len(cells) and is_coordinate(cells[index])]
    # A column that holds both coordinates has two numbers in a cell.
    return len(held) >= 2 or any(re.search(r"\d\D*[\s,;/]\D*\d", cell[:80]) for cell in held)


def _is_number(cell: str) -> bool:
    return is_coordinate(cell) and not cell[0].isalpha()


def _is_unit(cell: str) -> bool:
    return bool(cell) and not _is_number(cell) and len(words_of(cell)) in (1, 2, 3)


def _is_units(cells: Sequence[str], axes: Sequence[int]) -> bool:
    below = [words_of(cells[index]) for index in axes if index < len(cells)]
    if not any(below):
        # Empty under the coordinates: units only if nothing else could be a sensor's name.
        return all(re.fullmatch(r"[(\[].*[)\]]|-|", cell) for cell in cells)
    return all(_UNIT_WORDS.issuperset(words) for words in below) and not any(map(_is_number, cells))


def _with_merged_names(cells: list[str], above: Sequence[str]) -> list[str]:
    """Name the columns whose heading is merged with the cell above."""
    if sum(map(bool, above)) < 2:
        return cells
    return [
        name or upper for name, upper in zip(cells, [*above, *cells[len(above) :]], strict=False)
    ]
