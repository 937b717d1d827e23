"""The journal's tables, and reading them. A journal may be read while a planner holds it."""

import contextlib
import math
import sqlite3
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from wsn_mission_planner.formats.plan_file import MAX_PLAN_BYTES, plan_from_json
from wsn_mission_planner.model import InputError, Plan
from wsn_mission_planner.protocol.messages import XYZ, Outcome, Reading

FORMAT = 1
APPLICATION_ID = int.from_bytes(b"WSNJ", "big")
SCHEMA = f"""
BEGIN;
CREATE TABLE plans (
    revision INTEGER PRIMARY KEY,
    mission INTEGER NOT NULL,
    recorded_utc TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')),
    plan_file_zlib BLOB NOT NULL
);
CREATE TABLE readings (
    mission INTEGER NOT NULL,
    sensor TEXT NOT NULL,
    drone TEXT NOT NULL,
    outcome TEXT NOT NULL,
    reason TEXT NOT NULL,
    time_s REAL NOT NULL,
    revision INTEGER NOT NULL,
    x REAL, y REAL, z REAL,
    recorded_utc TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now'))
);
CREATE TABLE state (only_row INTEGER PRIMARY KEY CHECK (only_row = 1), json TEXT NOT NULL);
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class Entry(NamedTuple):
    """An outcome that counted, and when the ground station wrote it down."""

    mission: int
    reading: Reading
    recorded_utc: str


def check_format(database: sqlite3.Connection) -> None:
    """Refuse another program's database, and a journal from a later version."""
    if database.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise InputError("not a mission journal")
    if (version := database.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
        raise InputError(
            f"the journal is in format {version}, and this version reads format {FORMAT}: "
            "upgrade wsn_mission_planner"
        )


@contextlib.contextmanager
def naming(path: Path) -> Iterator[None]:
    """Turn whatever goes wrong in reading a journal into one error that names it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except sqlite3.OperationalError as error:
        raise InputError(f"{path}: the journal cannot be opened: {error}") from None
    except (sqlite3.Error, zlib.error, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"{path}: not a mission journal, or a damaged one: {error}") from None


@contextlib.contextmanager
def opened_for_reading(path: Path) -> Iterator[sqlite3.Connection]:
    with naming(path):
        if path.is_dir() or not path.stat().st_size:
            raise InputError("not a mission journal")
        uri = f"{path.absolute().as_uri()}?mode=ro"
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
            check_format(database)
            yield database


def entries(database: sqlite3.Connection, mission: int | None = None) -> list[Entry]:
    """Return the outcomes of one mission, or of all, in the order in which they came."""
    rows = database.execute(
        "SELECT mission, sensor, drone, time_s, revision, x, y, z, outcome, reason, recorded_utc "
        "FROM readings WHERE :mission IS NULL OR mission = :mission ORDER BY rowid",
        {"mission": mission},
    ).fetchall()  # a cursor that an error leaves half read would keep the file locked
    return [
        Entry(
            number, Reading(sensor, drone, time_s, revision, _place(*xyz), Outcome[how], why), utc
        )
        for number, sensor, drone, time_s, revision, *xyz, how, why, utc in rows
    ]


def _place(*stored: float | None) -> XYZ:
    x, y, z = (math.nan if each is None else each for each in stored)  # SQLite has no NaN
    return x, y, z


def last_plan(database: sqlite3.Connection, up_to_revision: int = 2**63 - 1) -> Plan | None:
    """Return the plan in force, now or at a revision, verified."""
    row = database.execute(
        "SELECT plan_file_zlib FROM plans WHERE revision <= ? ORDER BY revision DESC",
        (up_to_revision,),
    ).fetchone()
    return row and plan_from_json(zlib.decompressobj().decompress(row[0], MAX_PLAN_BYTES))


def plans_after(database: sqlite3.Connection, revision: int) -> int:
    """Return how many plans have followed a revision."""
    query = "SELECT count(*) FROM plans WHERE revision > ?"
    return int(database.execute(query, (revision,)).fetchone()[0])
