"""One reader a format. The content tells the format, since files get renamed."""

import re

from wsn_mission_planner.formats.fields.layer import Layer
from wsn_mission_planner.formats.fields.readers.delimited import read_delimited
from wsn_mission_planner.formats.fields.readers.text import decode
from wsn_mission_planner.formats.fields.readers.workbooks.sheets import Sheet, table_of_sheets
from wsn_mission_planner.formats.fields.source import Source, quoted, read_bytes
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.model import InputError

SQLITE_START = b"SQLite format 3\0"
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_XLS_START = b"\xd0\xcf\x11\xe0"
_JSON_START = re.compile(r'\s*(?:\{|\[\s*[\[\]{"])')
_XML_START = re.compile(r"\s*<(?:[?!]|(?:\w+:)?(?:kml|gpx|html|OGRVRT))", re.IGNORECASE)
_NOT_READ = {
    b"\x1f\x8b": "packed with gzip: unpack it first",
    b"%PDF": "a PDF: copy its table into a spreadsheet",
}


def read_content(source: Source) -> Table | list[Layer]:
    """Return a file's table, or its layers. Each heavy library loads only for its own format."""
    data = read_bytes(source.path)
    suffix = source.path.suffix.lower()
    for start, what in _NOT_READ.items():
        if data.startswith(start):
            raise InputError(f"it is {what}")
    if suffix in (".dbf", ".shx", ".prj", ".cpg"):
        raise InputError("it is a part of a Shapefile: give the .shp file")
    if (sheets := read_sheets(data, source)) is not None:
        return table_of_sheets(sheets, source)
    if data.startswith(_ZIP_STARTS):
        return _read_archive(data, source)
    if data.startswith((SQLITE_START, b"\0\0\x27\x0a")):
        from wsn_mission_planner.formats.fields.readers.gis import read_gis_file

        return read_gis_file(data, source)
    text = decode(data, source)
    if _JSON_START.match(text) or suffix in (".json", ".geojson"):
        from wsn_mission_planner.formats.fields.readers.json_files import read_json

        return read_json(text, source)
    if _XML_START.match(text) or suffix in (".kml", ".gpx", ".xml"):
        return _read_markup(text, source)
    return read_delimited(text, source)


def read_sheets(data: bytes, source: Source) -> list[Sheet] | None:
    """Return the sheets of a workbook, or None for any other file."""
    if data.startswith(_XLS_START):
        from wsn_mission_planner.formats.fields.readers.workbooks.xls import xls_sheets

        return xls_sheets(data)
    if not data.startswith(_ZIP_STARTS):
        return None
    from wsn_mission_planner.formats.fields.readers.archive import Archive

    archive = Archive(data)
    if "[Content_Types].xml" in archive.names:
        from wsn_mission_planner.formats.fields.readers.workbooks.xlsx import xlsx_sheets

        return xlsx_sheets(data, archive)
    if "content.xml" in archive.names or "encrypted-package" in archive.names:
        from wsn_mission_planner.formats.fields.readers.workbooks.ods import ods_sheets

        return ods_sheets(archive, source)
    return None


def _read_markup(text: str, source: Source) -> list[Layer]:
    from wsn_mission_planner.formats.fields.readers.gpx import read_gpx
    from wsn_mission_planner.formats.fields.readers.kml import read_kml
    from wsn_mission_planner.formats.fields.readers.markup import parse_xml

    root = parse_xml(text)
    if root.tag == "gpx":
        return [read_gpx(root)]
    if root.tag in ("kml", "Document", "Folder", "Placemark"):
        return [read_kml({"": root}, source)]
    raise InputError(f"it is XML of the kind {quoted(root.tag)}, neither KML nor GPX")


def _read_archive(data: bytes, source: Source) -> list[Layer]:
    from wsn_mission_planner.formats.fields.readers.archive import Archive

    archive = Archive(data)
    if documents := archive.ending_in(".kml"):
        from wsn_mission_planner.formats.fields.readers.kml import read_kml
        from wsn_mission_planner.formats.fields.readers.markup import parse_xml

        roots = {name: parse_xml(decode(archive.read(name), source)) for name in documents}
        return [read_kml(roots, source)]
    if archive.ending_in(".shp"):
        from wsn_mission_planner.formats.fields.readers.gis import read_zipped_shapefiles

        return read_zipped_shapefiles(archive, source)
    raise InputError("the archive holds no workbook, KML or Shapefile: unpack it first")
