"""Which column names the sensors, and an id for each of them."""

import re
from collections import Counter
from collections.abc import Sequence

from wsn_mission_planner.formats.fields.columns.names import (
    axes_named,
    is_paired,
    is_remarks,
    words_of,
)
from wsn_mission_planner.formats.fields.source import Source, listed, quoted
from wsn_mission_planner.formats.fields.table import Column, Table, as_one_line
from wsn_mission_planner.model import InputError

_DEVICE = (
    "(?:sensor|node|mote|device|logger|station|gateway|probe|point|waypoint|capteur|sonde|nodo"
    "|estacion|estacao|messstelle|punkt|датчик)"
)
_ID = "(?:id|ident|identifier|identifiant|kennung)"
_NAME = "(?:name|nom|nombre|nome|naam|namn|navn|nazwa|bezeichnung|label|имя|название|名称|编号)"
_NUMBER = "(?:no|nr|num|number|nummer|numero|code|codigo|serial|serialnumber|eui|deveui|tag)"
_PLACE = "(?:site|plot|location|place|standort|sitio|title)"
# The best first. The first `_SURE_RANKS` are ids whatever they hold; the rest if they differ.
_RANKS = [
    re.compile(pattern)
    for pattern in (
        f"{_DEVICE}{_ID}|{_ID}{_DEVICE}",
        _ID,
        f"{_DEVICE}(?:{_NAME}|{_NUMBER})|(?:{_NAME}|{_NUMBER})(?:de|du|del)?{_DEVICE}",
        _NAME,
        _DEVICE,
        f"{_PLACE}(?:{_ID}|{_NUMBER})",
        f"{_PLACE}{_NAME}",
        "site|plot|title",
        f"(?!(?:f|object|g|gr|hum|val|l|ac)id$).+{_ID}|{_ID}.+",
        f"{_NUMBER}|.+{_NAME}|{_PLACE}|fid|objectid",
    )
]
_SURE_RANKS = 4


def id_column(table: Table, taken: Sequence[Column], source: Source) -> Column | None:
    """Return the column of ids, if the table has one besides the `taken` ones."""
    if source.options.id_column:
        return table.column(source.options.id_column, "--id-column")
    free = [column for column in table.columns if column not in taken and any(column.cells)]
    ranked = sorted(
        ((rank, column) for column in free if (rank := _rank(column.name)) is not None),
        key=lambda entry: (entry[0], entry[1].name.casefold()),
    )
    for rank, column in ranked:
        if rank < _SURE_RANKS or _mostly_differ(column.cells):
            return column
    if free and free[0] is table.columns[0] and _may_be_ids(free[0], table):
        return free[0]
    if ranked:
        source.warn(
            f"the sensors are numbered, since the values of {quoted(ranked[0][1].name)} repeat; "
            "--id-column settles it"
        )
    return None


def sensor_ids(table: Table, rows: Sequence[int], source: Source) -> list[str]:
    """Return an id for each of the rows: its own, or S1, S2... by its place in the file."""
    if table.ids is None:
        return [f"S{row + 1}" for row in rows]
    ids = _tidied([table.ids.cells[row] for row in rows])
    if not all(ids):
        unnamed = [table.where(row) for row, name in zip(rows, ids, strict=True) if not name]
        source.warn(f"named by their place in the file, for want of an id: {listed(unnamed)}")
        used = set(ids)
        ids = [name or _unused(f"S{row + 1}", used) for row, name in zip(rows, ids, strict=True)]
    return ids if _all_differ(ids) else _without_repeats(ids, table, rows, source)


def _rank(name: str) -> int | None:
    squashed = "".join(words_of(name.replace("#", " no ")))
    return next((rank for rank, ids in enumerate(_RANKS) if ids.fullmatch(squashed)), None)


def _may_be_ids(first: Column, table: Table) -> bool:
    """Whether a first column with an unknown name reads as a list of names."""
    if not table.has_header:
        return True
    is_known = axes_named(first.name) or is_paired(first.name) or is_remarks(first.name)
    has_letters = any(cell[:1].isalpha() for cell in first.cells)
    return has_letters and not is_known and not table.geometry and _all_differ(first.cells)


def _all_differ(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


def _mostly_differ(cells: Sequence[str]) -> bool:
    """Tell ids with a slip among them from a column that groups the sensors."""
    return len(set(cells)) > 0.6 * len(cells)


def _tidied(ids: list[str]) -> list[str]:
    if all(re.fullmatch(r"\d+\.0", name) for name in ids):
        # Whole numbers that went through a column of floats.
        return [name.removesuffix(".0") for name in ids]
    joined = "".join(ids)
    if '="' in joined:
        # How programs write a CSV so that Excel keeps the leading zeros.
        ids = [re.sub(r'^="([\w-]+)"$', r"\1", name) for name in ids]
    if joined.isascii() and joined.isprintable():
        return ids
    return list(map(as_one_line, ids))


def _unused(name: str, used: set[str], copy: int = 1) -> str:
    while (candidate := name if copy == 1 else f"{name} ({copy})") in used:
        copy += 1
    used.add(candidate)
    return candidate


def _without_repeats(
    ids: list[str], table: Table, rows: Sequence[int], source: Source
) -> list[str]:
    used, copies, renamed = set(ids), Counter[str](), []
    for index, name in enumerate(ids):
        copies[name] += 1
        if copies[name] == 1:
            continue
        place = f"{table.noun} {table.numbers[rows[index]]}"
        if not (source.options.rename_repeats or table.repeats_are_usual):
            raise InputError(
                f"{place}: the id {quoted(name)} is used twice, first in {table.noun} "
                f"{table.numbers[rows[ids.index(name)]]}. Give --rename-repeats to keep both, or "
                "--id-column to name the sensors by another column"
            )
        ids[index] = _unused(name, used, copies[name])
        renamed.append(f"{place} to {quoted(ids[index])}")
    source.warn(f"renamed, because the id is used more than once: {listed(renamed)}")
    return ids
