"""The three formats of spreadsheet, and formulas in them."""

import io
import os
import zipfile

import openpyxl
import pytest
import xlwt
from shapely import Point

from wsn_mission_planner.formats.fields import read_field
from wsn_mission_planner.model import InputError, Sensor

ROWS = [["id", "x", "y", "range"], ["A", 1.234, 2, 50]]


@pytest.mark.parametrize("name", ["book.xls", "book.ods"])
def test_older_and_open_workbooks_are_read(sample, read, name):
    field = sample(name)
    assert field == read("id,lat,lon\nFen1,47,15\nFen2,47.004,15.003")
    assert field.warnings == ()


def xlsx(cell, *, is_calculated=True):
    """Return a workbook with this XML for the range of its one sensor."""
    book, draft, final = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.calculation.fullCalcOnLoad = not is_calculated
    for row in ROWS:
        book.active.append(row)
    book.save(draft)
    with zipfile.ZipFile(draft) as parts, zipfile.ZipFile(final, "w") as archive:
        for name in parts.namelist():
            archive.writestr(name, parts.read(name).replace(b' t="n"><v>50</v>', cell.encode()))
    return final.getvalue()


def ods(*rows):
    """Return a spreadsheet with a header and the XML of more rows."""
    header = "".join(f"<table:table-cell><text:p>{n}</text:p></table:table-cell>" for n in ROWS[0])
    content = (
        "<office:document-content><office:body><office:spreadsheet><table:table>"
        f"<table:table-header-rows><table:table-row>{header}</table:table-row>"
        f"</table:table-header-rows>{''.join(rows)}"
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("content.xml", content)
    return file.getvalue()


def ods_row(last):
    number = 'office:value-type="float" office:value="7"'
    return (
        f"<table:table-row><table:table-cell {number}><office:annotation><text:p>new</text:p>"
        "</office:annotation><text:p>007</text:p></table:table-cell>"
        f'<table:table-cell table:number-columns-repeated="2" {number}><text:p>7,00</text:p>'
        f'</table:table-cell>{last}<table:table-cell table:number-columns-repeated="16380"/>'
        "</table:table-row>"
    )


def xls(write_range):
    book, file = xlwt.Workbook(), io.BytesIO()
    book.add_sheet("Read me").write(0, 0, "Loggers of the fen")
    sheet = book.add_sheet("Loggers")
    for column, name in enumerate(ROWS[0]):
        sheet.write(2, column, name)
    sheet.write(3, 0, 7, xlwt.easyxf(num_format_str="000"))
    sheet.write(3, 1, 1.234)
    sheet.write(3, 2, "12,5")
    write_range(sheet.row(3))
    book.save(file)
    return file.getvalue()


def test_an_xls_keeps_shown_zeros_and_names_an_error_or_an_empty_formula(read):
    assert read(xls(lambda row: row.write(3, 20))).sensors == (Sensor("007", 1.234, 12.5, 20),)
    with pytest.raises(InputError, match=r"row 4.*'#DIV/0!' is not a number"):
        read(xls(lambda row: row.set_cell_error(3, "#DIV/0!")))
    field = read(xls(lambda row: row.write(3, xlwt.Formula("10+10"))))
    assert "no value is stored for the formula in 'range': row 4" in field.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        xlsx("><f>10+10</f><v></v>"),
        xlsx("><f>10+10</f><v>0</v>", is_calculated=False),
        ods(ods_row('<table:table-cell table:formula="of:=10+10"/>')),
    ],
    ids=["openpyxl", "XlsxWriter", "ods"],
)
def test_a_formula_with_no_stored_value_is_refused_by_name(read, content):
    with pytest.raises(InputError, match=r"row 2: the formula '=10\+10' in 'range' has no stored"):
        read(content)
    assert read(content, ignore_columns="range").sensors[0].range_m is None


@pytest.mark.parametrize(
    ("cell", "range_m"),
    [("><f>10+10</f><v>20</v>", 20), ("><f>1-1</f><v>0</v>", 0), (' t="str"><f>""</f><v/>', None)],
)
def test_a_formula_gives_its_stored_value(read, cell, range_m):
    field = read(xlsx(cell))
    assert (field.sensors, field.warnings) == ((Sensor("A", 1.234, 2, range_m),), ())


def test_an_ods_may_repeat_cells_and_rows(read):
    empty = '<table:table-row table:number-rows-repeated="{}"><table:table-cell/></table:table-row>'
    assert read(ods(ods_row(""), empty.format(1_048_570))).sensors == (Sensor("007", 7, 7),)
    error = '<table:table-cell calcext:value-type="error"><text:p>#REF!</text:p></table:table-cell>'
    with pytest.raises(InputError, match=r"row 12.*'#REF!' is not a number"):
        read(ods(empty.format(10), ods_row(error)))


def test_an_ods_from_gdal_is_read_unless_it_is_cut_short(gdal_write):
    path = gdal_write("f.ods", [Point(0, 0)], {"id": ["A"], "x": [2.5], "y": [3]}, driver="ODS")
    assert read_field(path).sensors == (Sensor("A", 2.5, 3),)
    os.truncate(path, path.stat().st_size // 2)
    with pytest.raises(InputError, match="damaged"):
        read_field(path)


@pytest.mark.parametrize("length", [8, 600, 2000])
def test_an_xls_cut_short_is_refused(read, length):
    with pytest.raises(InputError, match=r"not a readable \.xls"):
        read(xls(lambda row: None)[:length])
