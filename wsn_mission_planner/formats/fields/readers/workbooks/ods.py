"""OpenDocument spreadsheets (.ods), as LibreOffice writes them."""

from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

from wsn_mission_planner.formats.fields.readers.archive import Archive
from wsn_mission_planner.formats.fields.readers.grid import MAX_ROWS
from wsn_mission_planner.formats.fields.readers.header import Row
from wsn_mission_planner.formats.fields.readers.markup import parse_xml
from wsn_mission_planner.formats.fields.readers.text import decode
from wsn_mission_planner.formats.fields.readers.workbooks.sheets import Sheet, refusing_damage
from wsn_mission_planner.formats.fields.source import MAX_COLUMNS, Source, refuse_count
from wsn_mission_planner.formats.fields.table import Formula, as_cell
from wsn_mission_planner.model import InputError


def ods_sheets(archive: Archive, source: Source) -> list[Sheet]:
    """Return the sheets. A formula gives the value that it last showed."""
    if any(b"encryption-data" in archive.read(name) for name in archive.ending_in("manifest.xml")):
        raise InputError("it is a workbook with a password: save it without one")
    root = parse_xml(decode(archive.read("content.xml"), source))
    if root.find("body/spreadsheet") is None:
        raise InputError("it is an OpenDocument file, but not a spreadsheet")
    hidden = {
        style.get("style:name")
        for style in root.iterfind("automatic-styles/style")
        if any(each.get("table:display") == "false" for each in style.iterfind("table-properties"))
    }
    return [
        Sheet(t.get("table:name", ""), t.get("table:style-name") not in hidden, partial(_rows, t))
        for t in root.iterfind("body/spreadsheet/table")
    ]


def _rows(table: Element) -> Iterator[Row]:
    first = 1
    for row in _row_elements(table):
        with refusing_damage(".ods"):
            cells, repeats = _cells(row), int(row.get("table:number-rows-repeated", 1))
        if cells:
            refuse_count(first + repeats - 1, "rows", MAX_ROWS)
            yield from ((number, cells) for number in range(first, first + repeats))
        first += repeats


def _row_elements(parent: Element) -> Iterator[Element]:
    """Yield the rows, also those in groups, but not those of a table inside a chart."""
    for child in parent:
        if child.tag == "table-row":
            yield child
        elif child.tag in ("table-header-rows", "table-row-group", "table-rows"):
            yield from _row_elements(child)


def _cells(row: Element) -> list[str]:
    """Return the cells up to the last that is not empty."""
    cells: list[str] = []
    start = 0
    for element in row:
        end = min(start + int(element.get("table:number-columns-repeated", 1)), MAX_COLUMNS)
        if end > start and (cell := _cell(element)):
            cells += [""] * (start - len(cells)) + [cell] * (end - start)
        start = end
    return cells


def _cell(element: Element) -> str:
    for space in element.iterfind("p//s"):
        space.text = " "
    shown = "\n".join("".join(line.itertext()) for line in element.iterfind("p")).strip()
    kind, number = element.get("office:value-type"), element.get("office:value")
    if number and kind != "string" and element.get("calcext:value-type") != "error":
        has_zeros = shown.isdecimal() and shown.startswith("0") and int(shown) == float(number)
        return shown if has_zeros else as_cell(float(number))
    formula = element.get("table:formula")
    if formula and not shown and kind != "string" and element.find("p") is None:
        return Formula(formula.removeprefix("of:"))
    return shown or element.get("office:string-value", "").strip()
