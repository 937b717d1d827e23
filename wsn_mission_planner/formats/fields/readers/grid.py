"""From the rows below a header to a table."""

import re
from collections.abc import Iterable, Sequence

from wsn_mission_planner.formats.fields.readers.header import Header, Row, has_position
from wsn_mission_planner.formats.fields.source import (
    MAX_CELLS,
    MAX_COLUMNS,
    Source,
    listed,
    quoted,
    refuse_count,
)
from wsn_mission_planner.formats.fields.table import Column, Table

# As many as a sheet of Excel has, with the empty ones.
MAX_ROWS = 1_048_576
_SUMMARY = re.compile(r"(?i)(grand )?(totals?|totale|sum|summe|gesamt|average|mean|count):?")
_FOOTNOTE = re.compile(r"\S+:\s.*|\*.*|(\S+\s+){4}.*", re.DOTALL)
_ALPHANUMERIC = re.compile(r"[^\W_]")


def data_rows(rows: Iterable[Row], header: Header, source: Source) -> list[Row]:
    """Return the rows of sensors: no comments, rules, repeated headers, totals or footnotes."""
    kept: list[Row] = []
    commented_out = []
    cell_count = 0
    for row in rows:
        number, cells = row
        if not cells[0][:1].isalnum() and _is_decoration(cells, header):
            if has_position(cells, header.axes):
                commented_out.append(f"row {number}")
        elif cells != header.names:
            kept.append(row)
        cell_count += len(cells)
        refuse_count(cell_count, "cells", MAX_CELLS)
    if commented_out:
        source.warn(f"read as comments, not as sensors: {listed(commented_out)}")
    closing = []
    while len(kept) > 1 and (label := _closing_label(kept[-1][1], header)):
        closing.append(f"row {kept.pop()[0]} ({quoted(label)})")
    if closing:
        source.warn(f"read as totals or footnotes, not as sensors: {listed(closing[::-1])}")
    return kept


def table_of(rows: Sequence[Row], header: Header) -> Table:
    """Return the data rows as columns; one without a name is known by its number."""
    width = max([len(header.names), *(len(cells) for _, cells in rows)])
    refuse_count(width, "columns", MAX_COLUMNS)
    refuse_count(width * len(rows), "cells", MAX_CELLS)
    columns = []
    for index, name in enumerate(header.names + [""] * (width - len(header.names))):
        cells = [cells[index] if index < len(cells) else "" for _, cells in rows]
        columns.append(Column(name if header.names else f"column {index + 1}", cells))
    return Table(columns, [number for number, _ in rows], has_header=bool(header.names))


def _closing_label(cells: Sequence[str], header: Header) -> str | None:
    """Return the first text of a row of totals, or of a sentence that stands alone."""
    first, *others = filter(None, cells)
    stands_alone = not others and not has_position(cells, header.axes)
    is_closing = _SUMMARY.fullmatch(first) or (stands_alone and _FOOTNOTE.fullmatch(first))
    return first if is_closing and first in cells[:2] else None


def _is_decoration(cells: Sequence[str], header: Header) -> bool:
    """Whether a row is a rule or a comment. A sensor may be called #1, though."""
    if not cells[0].startswith(("#", "//")):
        return not _ALPHANUMERIC.search("".join(cells))
    fits = len(cells) >= len(header.names) > 0 or has_position(
        cells, header.axes or range(len(cells))
    )
    return not (fits and re.match(r"#\w", cells[0]))
