"""Excel's .xlsx workbooks, on openpyxl."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice, repeat
from typing import Any

import openpyxl

from wsn_mission_planner.formats.fields.readers.archive import Archive
from wsn_mission_planner.formats.fields.readers.grid import MAX_ROWS
from wsn_mission_planner.formats.fields.readers.header import Row
from wsn_mission_planner.formats.fields.readers.workbooks.sheets import (
    TOO_MANY_ROWS,
    Sheet,
    as_shown,
    refuse_long_sheet,
    refusing_damage,
)
from wsn_mission_planner.formats.fields.source import MAX_COLUMNS, refuse_count
from wsn_mission_planner.formats.fields.table import Formula

_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
# From a cell's value or text to the end of its row.
_FILLED_ROW = re.compile(rb"<(?:v|t|t [^<>]*)>[^<].*?(?:</row>|\Z)", re.DOTALL)
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")


def xlsx_sheets(data: bytes, archive: Archive) -> list[Sheet]:
    """Return the sheets. A formula gives the value that it last showed."""
    counts, has_formulas = {}, False
    for part in filter(_SHEET.match, archive.names):
        xml = archive.read(part)
        # The size that a sheet states takes in rows with only a style.
        counts[part] = sum(1 for _ in islice(_FILLED_ROW.finditer(xml), TOO_MANY_ROWS))
        has_formulas = has_formulas or bool(_FORMULA.search(xml))
    # openpyxl needs many seconds just to open a file that is past the limit.
    refuse_long_sheet(min(filter(None, counts.values()), default=0))
    # XlsxWriter stores 0 for every formula, and asks for them to be calculated on opening.
    settings = b"".join(map(archive.read, archive.ending_in("/workbook.xml")))
    no_values = (None, 0) if _NOT_CALCULATED.search(settings) else (None,)
    # openpyxl gives either the values or the formulas.
    values = _worksheets(data, values=True)
    formulas = _worksheets(data, values=False) if has_formulas else [None] * len(values)
    return [
        Sheet(
            sheet.title,
            sheet.sheet_state == "visible",
            partial(_rows, sheet, its_formulas, no_values),
            counts.get(getattr(sheet, "_worksheet_path", ""), 0),
        )
        for sheet, its_formulas in zip(values, formulas, strict=True)
    ]


@contextmanager
def _parsing() -> Iterator[None]:
    with refusing_damage(".xlsx"), warnings.catch_warnings():
        # They are about styles and extensions that would be lost in saving.
        warnings.simplefilter("ignore", UserWarning)
        yield


def _worksheets(data: bytes, *, values: bool) -> list[Any]:
    with _parsing():
        file = io.BytesIO(data)
        book: Any = openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs declare a size that leaves rows out
        return list(book.worksheets)


def _rows(values: Any, formulas: Any, no_values: tuple[object, ...]) -> Iterator[Row]:
    rows = zip(values.iter_rows(), formulas.iter_rows() if formulas else repeat(()), strict=False)
    for number, (row, written) in enumerate(_parsed(rows), 1):
        refuse_count(number, "rows", MAX_ROWS)
        cells = [as_shown(cell.value, cell.number_format or "") for cell in row[:MAX_COLUMNS]]
        for index, (stored, typed) in enumerate(zip(row[:MAX_COLUMNS], written, strict=False)):
            # A formula whose result is empty text is stored with the type of text.
            if typed.data_type == "f" and stored.data_type == "n" and stored.value in no_values:
                cells[index] = Formula(getattr(typed.value, "text", typed.value))
        if any(cells):
            yield number, cells


def _parsed(rows: Iterator[Any]) -> Iterator[Any]:
    """Parse the rows in batches, so that no filter of warnings stays in force between them."""
    while True:
        with _parsing():
            batch = list(islice(rows, 100))
        if not batch:
            return
        yield from batch
