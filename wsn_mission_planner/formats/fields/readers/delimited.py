"""Text with commas, semicolons, tabs, bars or spaces between its columns."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from wsn_mission_planner.formats.fields.cells.angles import is_coordinate
from wsn_mission_planner.formats.fields.columns.names import is_remarks
from wsn_mission_planner.formats.fields.readers.grid import MAX_ROWS, data_rows, table_of
from wsn_mission_planner.formats.fields.readers.header import (
    HEADER_SEARCH_ROWS,
    Header,
    Row,
    find_header,
    plain_header,
)
from wsn_mission_planner.formats.fields.source import MAX_CELLS, Source, refuse_count
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.model import InputError

_ALIGNED = "  "
# Where two fit equally well the first wins: commas may be decimal marks, and spaces are anywhere.
_SEPARATORS = ("\t", ";", "|", ",", _ALIGNED, " ")
_CELLS = {
    _ALIGNED: re.compile(r"\S+(?: \S+)*"),
    # A unit in brackets belongs to the name before it.
    " ": re.compile(r'"[^"]*"|\S+(?: [(\[][^\d\s]+[)\]])?'),
}
_SAMPLE_CHARACTERS = 200_000
_LONGEST_LINE = 100_000
_NO_FIT = (False, False, False, 0.0)
_NUMBER = re.compile(r"[-+]?\d[\d.,]*")


def read_delimited(text: str, source: Source) -> Table:
    """Return the table, split at the separator that makes the most sense of it."""
    refuse_count(max(text.count("\n"), text.count("\r")), "rows", MAX_ROWS)
    sample = text[:_SAMPLE_CHARACTERS]
    separator = max(_SEPARATORS, key=lambda separator: _fit(sample, separator, source))
    if separator not in _CELLS:
        refuse_count(text.count(separator), "cells", MAX_CELLS)
    rows = _rows(text, separator)
    head = list(islice(rows, HEADER_SEARCH_ROWS))
    header = find_header(head, source.options) or plain_header(head)
    data = data_rows(chain(head[header.start :], rows), header, source)
    _refuse_shifted_cells(data, header, separator)
    return replace(table_of(data, header), has_semicolons=separator == ";")


def _rows(text: str, separator: str, *, strict: bool = True) -> Iterator[Row]:
    """Yield the rows that are not empty, numbered by the line on which each starts."""
    lines = io.StringIO(text, newline=None)
    if separator in _CELLS:
        for number, line in enumerate(lines, 1):
            if len(line) > _LONGEST_LINE:
                raise InputError(f"row {number} is over {_LONGEST_LINE:,} characters long")
            if any(cells := [cell.strip('"') for cell in _CELLS[separator].findall(line)]):
                # "# id x y" is a header behind a comment sign.
                yield (
                    number,
                    [f"# {cells[1]}", *cells[2:]] if cells[0] == "#" and cells[1:] else cells,
                )
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for raw in reader:
            if strict and reader.line_num > number:
                _refuse_swallowed_rows(raw, number, separator)
            if any(cells := list(map(str.strip, raw))):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        if strict:
            raise InputError(f"row {number} has an unclosed quote, or a cell too long") from None


def _refuse_swallowed_rows(cells: list[str], number: int, separator: str) -> None:
    """A cell may span lines, but a stray quote must not take the next sensors into it."""
    for line in chain.from_iterable(cell.split("\n")[1:] for cell in cells):
        if sum(map(is_coordinate, line.split(separator))) >= 2:
            raise InputError(f"row {number} opens a quote that takes in the rows below: close it")


def _fit(sample: str, separator: str, source: Source) -> tuple[bool, bool, bool, float]:
    """Rate a separator: it finds a header, positions under it, and rows of one width."""
    try:
        rows = list(islice(_rows(sample, separator, strict=False), HEADER_SEARCH_ROWS))
    except InputError:
        return _NO_FIT
    found = find_header(rows, source.options)
    header = found or plain_header(rows)
    widths = [len(cells) for _, cells in rows[header.start :]]
    width = len(header.names) or max(widths, default=0)
    if width < 2:
        return _NO_FIT
    evenness = widths.count(width) / len(widths) if widths else 0.0
    if found and separator not in _CELLS and len(found.axes) > 1:
        # Names between real separators are no accident, however ragged the rows.
        evenness += 1
    # Notes make rows ragged, so it counts for more that the rows have two coordinates at all.
    data = [cells for _, cells in rows[header.start :]]
    placed = sum(sum(is_coordinate(c) and c[-1] not in ",;|" for c in cells) >= 2 for cells in data)
    is_table = evenness > 0 and (found is not None or 2 * placed > len(data))
    return (
        bool(found and found.is_confirmed),
        bool(found and len(found.axes) > 1),
        is_table,
        evenness,
    )


def _refuse_shifted_cells(rows: list[Row], header: Header, separator: str) -> None:
    """Refuse a row whose cells may not be under their own names."""
    if not rows:
        return
    width = len(header.names) or len(rows[0][1])
    by_spaces = separator in _CELLS
    ends_in_remarks = bool(header.names and is_remarks(header.names[-1]))
    for number, cells in rows:
        if len(cells) == width:
            continue
        is_remark = ends_in_remarks and len(cells) >= width - 1
        is_remark &= by_spaces or not any(map(is_coordinate, cells[width - 1 : width]))
        is_remark |= not header.names and _note_start(cells) == _note_start(rows[0][1])
        lacks_position = len(cells) <= max(header.axes, default=0)
        if is_remark or (len(cells) < width and lacks_position):
            continue
        if by_spaces or any(cells[width:]):
            raise InputError(
                f"row {number} has {len(cells)} cells, where {width} are expected: put quotes "
                f"round a value with {'spaces' if by_spaces else repr(separator)} in it"
                + (", and NA for an empty one" if by_spaces else "")
            )


def _note_start(cells: list[str]) -> int:
    """Return where the numbers of a row without a header end, and any free text begins."""
    is_number = [bool(_NUMBER.fullmatch(cell)) for cell in cells] + [False]
    ends = (i for i in range(2, len(is_number)) if is_number[i - 1] and not is_number[i])
    return next(ends, len(cells))
