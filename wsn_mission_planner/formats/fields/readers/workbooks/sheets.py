"""The sheets of any workbook, and the choice of the one with the sensors."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

from wsn_mission_planner.formats.fields.layer import choose_named
from wsn_mission_planner.formats.fields.readers.grid import data_rows, table_of
from wsn_mission_planner.formats.fields.readers.header import (
    HEADER_SEARCH_ROWS,
    Row,
    find_header,
    plain_header,
)
from wsn_mission_planner.formats.fields.source import Source, quoted, refuse_count
from wsn_mission_planner.formats.fields.table import Table, as_cell
from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.limits import MAX_SENSORS

# With room for titles and footnotes. Nearer the limit, reading the rows gives the exact count.
TOO_MANY_ROWS = MAX_SENSORS + 2 * HEADER_SEARCH_ROWS


@dataclass(frozen=True)
class Sheet:
    """`rows` yields the rows that are not empty. `filled_rows` is their number, if it is known."""

    name: str
    is_visible: bool
    rows: Callable[[], Iterator[Row]]
    filled_rows: int = 0


def table_of_sheets(sheets: Sequence[Sheet], source: Source) -> Table:
    """Return the sheet that the user chose, or the only one with positions."""
    by_name = {sheet.name: sheet for sheet in sheets}
    heads = {sheet.name: list(islice(sheet.rows(), HEADER_SEARCH_ROWS)) for sheet in sheets}
    headers = {name: find_header(head, source.options) for name, head in heads.items()}
    usable = [name for name, header in headers.items() if header and header.is_confirmed]
    visible = [name for name in usable if by_name[name].is_visible]
    likeliest_first = sorted(heads, key=lambda name: (not headers[name], not heads[name]))
    name = choose_named(likeliest_first, visible or usable, "sheet", source)
    refuse_long_sheet(by_name[name].filled_rows)
    header = headers[name] or plain_header(heads[name])
    below = islice(by_name[name].rows(), header.start, None)
    return table_of(data_rows(below, header, source), header)


def refuse_long_sheet(filled_rows: int) -> None:
    """Refuse a sheet past the limit before its rows are read, which takes many seconds."""
    if filled_rows >= TOO_MANY_ROWS:
        refuse_count(filled_rows, "sensors")


def as_shown(value: object, number_format: str) -> str:
    """Return a value as a cell, with the leading zeros that its format shows."""
    cell = as_cell(value)
    if not isinstance(value, str) and cell.isdecimal() and re.fullmatch("00+", number_format):
        return cell.zfill(len(number_format))
    return cell


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """Report as bad input whatever a damaged workbook makes a library's parsers raise."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"it is not a readable {kind} workbook: {quoted(error)}") from None
