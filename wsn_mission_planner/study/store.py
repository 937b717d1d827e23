"""A study's folder: rows kept as they come, and a record of what they depend on."""

import contextlib
import fcntl
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from wsn_mission_planner.formats.atomic import write_atomically
from wsn_mission_planner.model import InputError
from wsn_mission_planner.study.methods import BUILT_IN
from wsn_mission_planner.study.rows import Row, RowKey, csv_line, parse_row, records

FORMAT = 1
RESULTS_FILE, PROVENANCE_FILE = "results.csv", "study.json"
# Each part maps a name to its value or digest. A study may add names, but never change one.
Provenance = dict[str, dict[str, Any]]
_PARTS = ("settings", "scenarios", "methods")
_ADVICE = "choose another --out, or delete that folder"


class Store:
    """The rows of one study."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / RESULTS_FILE
        self.rows = _read_rows(self._path) if self._path.exists() else {}

    def add(self, row: Row) -> None:
        """Keep a row, rounded as in the file, so that a resumed study gives the same tables."""
        line = csv_line(row)
        with self._path.open("a", encoding="utf-8", newline="") as file:
            file.write(line)
        self.rows[row.key] = parse_row(dict(zip(Row._fields, line[:-1].split(","), strict=True)))

    def tidy(self) -> None:
        """Write the file afresh, in order."""
        rows = (self.rows[key] for key in sorted(self.rows))
        write_atomically(self._path, "".join(map(csv_line, (Row._fields, *rows))))


@contextlib.contextmanager
def open_store(folder: Path, provenance: Provenance, needed: Iterable[RowKey]) -> Iterator[Store]:
    """Open a folder for one process alone, refusing it if its rows came from something else.

    Another version's folder opens if it has every row that is `needed`, as nothing is then mixed.
    """
    folder.mkdir(parents=True, exist_ok=True)
    lock = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"another study is running in {folder}") from None
        store = Store(folder)
        if store.rows:
            stored = _in_use(_read_provenance(folder), store)
            if all(key in store.rows for key in needed):
                version = stored["settings"].get("version")
                provenance = provenance | {
                    "settings": provenance["settings"] | {"version": version}
                }
            provenance = _merged(folder, stored, provenance)
        text = json.dumps({"format": FORMAT, **provenance}, indent=1)
        write_atomically(folder / PROVENANCE_FILE, text + "\n")
        store.tidy()
        yield store
        store.tidy()
    finally:
        os.close(lock)


def package_version() -> str:
    """Return the version that a study's rows are recorded under."""
    try:
        return metadata.version("wsn_mission_planner")
    except metadata.PackageNotFoundError:
        return "unknown"


def usual_methods(folder: Path) -> Sequence[str]:
    """Return all built-in methods. Another version's study takes no new rows, so only its own."""
    with contextlib.suppress(InputError, OSError):  # opening the store says what is wrong
        stored = _read_provenance(folder)
        if stored["settings"].get("version") != package_version():
            return [name for name in BUILT_IN if name in stored["methods"]] or BUILT_IN
    return BUILT_IN


def _read_rows(path: Path) -> dict[RowKey, Row]:
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    # A kill can cut the last line short. That plan is simply made again.
    whole_lines = text[: text.rfind("\n") + 1] or text
    rows: dict[RowKey, Row] = {}
    for where, record in records(path, whole_lines, Row._fields):
        try:
            row = parse_row(record)
        except ValueError as error:
            raise InputError(f"{where}: {error}") from None
        if row.key in rows:
            raise InputError(f"{where}: {row.method} on {row.case.name} is there twice")
        rows[row.key] = row
    return rows


def _read_provenance(folder: Path) -> Provenance:
    path = folder / PROVENANCE_FILE
    try:
        stored = json.loads(path.read_bytes())
        version, provenance = (
            stored["format"],
            {part: dict(stored.get(part, ())) for part in _PARTS},
        )
    except (FileNotFoundError, ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f"{path} is missing or broken, so its rows are unknown: {_ADVICE}"
        ) from None
    if version != FORMAT:
        raise InputError(f"{path} has format {version!r}, and this version reads format {FORMAT}")
    return provenance


def _in_use(stored: Provenance, store: Store) -> Provenance:
    """Forget the scenarios and methods that have no rows, so that they are free to change."""
    used = {
        "scenarios": {row.case.name for row in store.rows.values()},
        "methods": {row.method for row in store.rows.values()},
    }
    kept = {part: {n: stored[part].get(n) for n in sorted(names)} for part, names in used.items()}
    return {**stored, **kept}


def _merged(folder: Path, stored: Provenance, wanted: Provenance) -> Provenance:
    wanted = json.loads(json.dumps(wanted))  # tuples become lists, as in the file
    for name, value in wanted["settings"].items():
        if (old := stored["settings"].get(name)) != value:
            raise InputError(f"{folder} holds rows made with {name} {old}, not {value}: {_ADVICE}")
    for part in ("scenarios", "methods"):
        for name, digest in wanted[part].items():
            if stored[part].get(name, digest) != digest:
                raise InputError(f"{folder} holds rows made with a different {name}: {_ADVICE}")
    return {part: {**stored[part], **wanted[part]} for part in _PARTS}
