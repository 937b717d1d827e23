"""One reader a format of zones. The content tells the format, since files get renamed."""

import re

from wsn_mission_planner.formats.fields.readers import read_content
from wsn_mission_planner.formats.fields.readers.text import decode
from wsn_mission_planner.formats.fields.source import MEGABYTE, Source, read_bytes
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.formats.zones.readers import fences, json_files, openair, tables
from wsn_mission_planner.formats.zones.readers.gpx import read_gpx
from wsn_mission_planner.formats.zones.record import Batch

MAX_ZONE_FILE_BYTES = 200 * MEGABYTE
_BINARY_STARTS = (b"PK", b"SQLite format 3\0", b"\0\0\x27\x0a", b"\xd0\xcf", b"\x1f\x8b", b"%PDF")
_JSON_START = re.compile(r'\s*(?:\{|\[\s*[\[\]{"])')
_GPX = re.compile(r"<(?:\w+:)?gpx\b")


def read_batches(source: Source, *, is_keep_in: bool) -> list[Batch]:
    """Return a file's records. `is_keep_in` says which option named the file."""
    data = read_bytes(source.path, MAX_ZONE_FILE_BYTES)
    suffix = source.path.suffix.lower()
    if not data.startswith(_BINARY_STARTS) and suffix not in (".dbf", ".shx"):
        text = decode(data, source)
        del data
        if _JSON_START.match(text) or suffix in (".json", ".geojson", ".plan"):
            return [json_files.read_json(text)]
        if _GPX.search(text, 0, 2000):
            return [read_gpx(text)]
        if openair.is_openair(text):
            return [openair.read_openair(text)]
        if batch := fences.read_fence_text(text, is_keep_in=is_keep_in):
            return [batch]
    content = read_content(source)
    if isinstance(content, Table):
        return [tables.read_table(content, source, is_keep_in=is_keep_in)]
    return [tables.read_layer(layer) for layer in content]
