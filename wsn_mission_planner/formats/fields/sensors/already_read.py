"""Leave out the sensors that an earlier flight has read: `--already-read`."""

import contextlib
import csv
import io
import sqlite3
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from wsn_mission_planner.formats.fields.columns.ids import names_ids, tidied_ids
from wsn_mission_planner.formats.fields.columns.names import words_of
from wsn_mission_planner.formats.fields.readers import SQLITE_START, read_sheets
from wsn_mission_planner.formats.fields.readers.header import Row
from wsn_mission_planner.formats.fields.readers.text import decode
from wsn_mission_planner.formats.fields.source import Source, listed, quoted, read_bytes, reading
from wsn_mission_planner.model import Field, FieldOptions, InputError
from wsn_mission_planner.model.options import several

_JOURNAL_COLUMNS = ("mission", "sensor", "outcome")
# Of a flight's readings.csv. The last tells it from a plan's table of the sensors still to read.
_READINGS_COLUMNS = ("sensor", "drone", "reason", "planned_time_s")
_SEPARATORS = "\t;,| "
_KINDS = "a journal, its CSV, a flight's readings.csv, or a list of ids with one on each line"


def without_already_read(field: Field, options: FieldOptions) -> Field:
    """Return the field without the sensors that the files have as read. Its frame is the same."""
    known = {sensor.id for sensor in field.sensors}
    for path in several(options.already_read):
        with reading(path, FieldOptions(encoding=options.encoding)) as source:
            read = _read_ids(source, known)
            unknown = listed([quoted(name) for name in sorted(read - known)])
            if read and read.isdisjoint(known):
                raise InputError(f"none of its ids is a sensor of this field: {unknown}")
            sensors = tuple(sensor for sensor in field.sensors if sensor.id not in read)
            if not sensors:
                raise InputError("with it every sensor has been read, so there is nothing to fly")
            if unknown:
                source.warn(f"not sensors of this field: {unknown}")
            count = len(field.sensors) - len(sensors)
            source.warn(f"left out as already read: {count:,} of {len(known):,} sensors")
        field = replace(field, sensors=sensors).with_warnings(source.warnings)
    return field


def _read_ids(source: Source, known: Collection[str]) -> set[str]:
    if _is_database(source.path):
        return _read_in_last_mission(_journal_rows(source.path), known, source)
    rows = _rows(source, known)
    for index, (_, header) in enumerate(rows):
        names = [cell.casefold() for cell in header]
        if any(set(columns) <= set(names) for columns in (_JOURNAL_COLUMNS, _READINGS_COLUMNS)):
            below = (row for row in rows[index + 1 :] if row[1] != header)
            outcomes = [_outcome(row, names, known) for row in below]
            return _read_in_last_mission(outcomes, known, source)
    return _listed_ids(rows, known)


def _is_database(path: Path) -> bool:
    # A journal holds every plan, and so may be larger than any other file that is read.
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(SQLITE_START)) == SQLITE_START


def _journal_rows(path: Path) -> list[tuple[int, str, str]]:
    try:
        uri = f"{path.absolute().as_uri()}?mode=ro"
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
            rows = database.execute("SELECT mission, sensor, outcome FROM readings")
            return [(int(mission), str(sensor), str(outcome)) for mission, sensor, outcome in rows]
    except (sqlite3.Error, TypeError, ValueError) as error:
        raise InputError(f"it is not a mission journal, or is a damaged one: {error}") from None


def _rows(source: Source, known: Collection[str]) -> list[Row]:
    data = read_bytes(source.path)
    if (sheets := read_sheets(data, source)) is not None:
        filled = [rows for sheet in sheets if sheet.is_visible and (rows := list(sheet.rows()))]
        if len(filled) > 1:
            raise InputError("it has several sheets: save the one with the ids by itself")
        return filled[0] if filled else []
    text = decode(data, source) if data.strip() else ""
    lines = [line.strip() for line in text.splitlines()]
    # An id may have a comma or a space in it, so whole lines are tried first.
    splits = [[(number, [line]) for number, line in enumerate(lines, 1) if line]]
    splits += [_split(text, separator) for separator in _SEPARATORS]
    telling = {*known, *_JOURNAL_COLUMNS}
    return max(splits, key=lambda rows: sum(not telling.isdisjoint(cells) for _, cells in rows))


def _split(text: str, separator: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error:
        return []
    return [(number, cells) for number, cells in rows if any(cells)]


def _outcome(row: Row, names: list[str], known: Collection[str]) -> tuple[int, str, str]:
    """Return the mission, the sensor and the outcome in a row of either CSV."""
    number, cells = row[0], dict(zip(names, row[1], strict=False))
    try:
        sensor = cells["sensor"]
        # Both put an apostrophe before an id that would run as a formula.
        sensor = sensor if sensor in known else tidied_ids([sensor.removeprefix("'")])[0]
        if "outcome" in names:
            return int(float(cells["mission"])), sensor, cells["outcome"]
        return 0, sensor, "read" if cells.get("drone") and not cells.get("reason") else ""
    except (KeyError, OverflowError, ValueError):
        raise InputError(f"row {number} lacks a mission's number, a sensor or an outcome") from None


def _read_in_last_mission(
    outcomes: Iterable[tuple[int, str, str]], known: Collection[str], source: Source
) -> set[str]:
    """A journal goes on through later missions, each of which reads the sensors afresh."""
    outcomes = list(outcomes)
    missions = {mission for mission, sensor, _ in outcomes if sensor in known}
    last = max(missions or {mission for mission, _, _ in outcomes}, default=0)
    if len(missions) > 1:
        source.warn(f"it has {len(missions)} missions over this field; only the last one counts")
    read = ((mission, sensor) for mission, sensor, how in outcomes if words_of(how) == ("read",))
    return {sensor for mission, sensor in read if mission == last}


def _listed_ids(rows: list[Row], known: Collection[str]) -> set[str]:
    ids: set[str] = set()
    for index, (number, cells) in enumerate(rows):
        names = tidied_ids([cell for cell in cells if cell])
        is_heading = index == 0 and len(names) == 1 and names_ids(names[0])
        if (is_heading or names[0].startswith("#")) and names[0] not in known:
            continue
        # Another column may say that the sensor was not read, or hold a number that is also an id.
        if len(rows) > 1 and len(names) > 1 and not all(name in known for name in names):
            raise InputError(f"row {number} has several cells, and not all are ids: give {_KINDS}")
        ids.update(names)
    return ids
