"""The journal that a planner writes, and resumes from after a restart."""

import contextlib
import fcntl
import os
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from wsn_mission_planner.formats.plan_file import plan_to_json
from wsn_mission_planner.mission.errors import JournalError
from wsn_mission_planner.mission.journal import tables
from wsn_mission_planner.mission.journal.snapshot import (
    Snapshot,
    last_snapshot,
    snapshot_to_json,
)
from wsn_mission_planner.model import InputError
from wsn_mission_planner.protocol.messages import Reading

# The planner's thread must not wait long for a program that has locked the database.
_BUSY_TIMEOUT_S = 0.2


class Journal:
    """An SQLite file with one holder. What a method has written survives SIGKILL and power loss."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).expanduser().resolve()
        with tables.naming(self.path), contextlib.ExitStack() as opened:
            if self.path.exists() and not self.path.is_file():
                raise InputError("a journal is a file, and this is not one")
            self.path.parent.mkdir(parents=True, exist_ok=True)
            opened.enter_context(_held(self.path))
            self.database = sqlite3.connect(self.path, timeout=_BUSY_TIMEOUT_S)
            opened.callback(self.database.close)
            if not self.database.execute("SELECT 1 FROM sqlite_master").fetchall():
                self.database.executescript(tables.SCHEMA)
            tables.check_format(self.database)
            self.database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")
            self._opened = opened.pop_all()

    def close(self) -> None:
        """Let go, and leave a single file unless somebody is reading it."""
        with contextlib.suppress(sqlite3.Error):
            self.database.execute("PRAGMA journal_mode = DELETE")
        self._opened.close()

    def load(self) -> tuple[Snapshot, list[Reading]] | None:
        """Return the last mission and its outcomes, or None from a new journal."""
        with tables.naming(self.path):
            if (snapshot := last_snapshot(self.database)) is None:
                return None
            entries = tables.entries(self.database, snapshot.mission)
            return snapshot, [entry.reading for entry in entries]

    def save(self, snapshot: Snapshot, *, new_plan: bool) -> None:
        with self._transaction():
            if new_plan:
                packed = zlib.compress(plan_to_json(snapshot.published.plan).encode(), level=1)
                self.database.execute(
                    "INSERT INTO plans (revision, mission, plan_file_zlib) VALUES (?, ?, ?)",
                    (snapshot.published.revision, snapshot.mission, packed),
                )
            self.database.execute("REPLACE INTO state VALUES (1, ?)", (snapshot_to_json(snapshot),))

    def add(self, mission: int, readings: Sequence[Reading]) -> None:
        rows = [
            (
                mission,
                r.sensor_id,
                r.drone,
                r.outcome.name,
                r.reason,
                r.time_s,
                r.revision,
                *r.position,
            )
            for r in readings
        ]
        with self._transaction():
            self.database.executemany(
                "INSERT INTO readings (mission, sensor, drone, outcome, reason, time_s, revision, "
                "x, y, z) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                rows,
            )

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[None]:
        try:
            with self.database:
                yield
        except sqlite3.Error as error:
            raise JournalError(f"cannot write the journal {self.path}: {error}") from None


@contextlib.contextmanager
def _held(path: Path) -> Iterator[None]:
    """Hold a lock that dies with the process. It is beside the database, which SQLite locks."""
    with path.with_name(f"{path.name}.lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("another planner holds this journal") from None
        yield
