"""Excel's .xls workbooks of before 2007, on xlrd."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd

from wsn_mission_planner.formats.fields.readers.header import Row
from wsn_mission_planner.formats.fields.readers.workbooks.sheets import (
    Sheet,
    as_shown,
    refusing_damage,
)
from wsn_mission_planner.formats.fields.table import Formula
from wsn_mission_planner.model import InputError

# An .xlsx with a password is kept in the same container as an .xls, under this name.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def xls_sheets(data: bytes) -> list[Sheet]:
    """Return the sheets. A formula gives the value that it last showed."""
    if _ENCRYPTED in data:
        raise InputError("it is a workbook with a password: save it without one")
    with refusing_damage(".xls"):
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    return [Sheet(s.name, not s.visibility, partial(_rows, s)) for s in book.sheets()]


def _rows(sheet: Any) -> Iterator[Row]:
    for index in range(sheet.nrows):
        with refusing_damage(".xls"):
            cells = [_cell(cell, sheet.book) for cell in sheet.row(index)]
        if any(cells):
            yield index + 1, cells


def _cell(cell: Any, book: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        except OverflowError:
            return "#VALUE!"
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
        # Libraries store empty text for a formula; a cell that is empty has another type.
        return Formula()
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return as_shown(cell.value, number_format.format_str if number_format else "")
