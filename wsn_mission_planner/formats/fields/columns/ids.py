"""Which column names the sensors, and an id for each of them."""

import re
from collections import Counter
from collections.abc import Sequence

from wsn_mission_planner.formats.fields.columns.coordinates import Axes
from wsn_mission_planner.formats.fields.columns.names import (
    axes_named,
    is_paired,
    is_remarks,
    words_of,
)
from wsn_mission_planner.formats.fields.source import Source, listed, quoted
from wsn_mission_planner.formats.fields.table import Column, Table, as_one_line

_HARDWARE = (
    "sensor|node|mote|device|logger|station|gateway|probe|capteur|sonde|nodo|estacion|estacao"
    "|messstelle|датчик"
)
_DEVICE = f"(?:{_HARDWARE}|point|waypoint|punkt)"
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
# Ids only where no column above is, and only if they all differ.
_LAST_RESORT = re.compile(
    "(?:camera|cam|trap|cameratrap|recorder|receiver|buoy|well|borehole|piezometer|gauge|tree|nest"
    f"|hive|unit|instrument|deployment|catalog|stn|sta)(?:{_NUMBER}|{_NAME})?|{_NUMBER}{_NUMBER}"
    "|sn|mac|macaddress|imei|callsign|locality"
)


def id_column(table: Table, axes: Axes, taken: Sequence[Column], source: Source) -> Column | None:
    """Return the column of ids, if the table has one besides the `taken` ones."""
    if source.options.id_column:
        return table.column(source.options.id_column, "--id-column")
    free = _free(table, taken)
    for rank, column in _ranked(free):
        is_device = re.fullmatch(_HARDWARE, _squashed(column.name))
        if rank < _SURE_RANKS or _mostly_differ(column.cells):
            return column
        if is_device and _name_one_place_each(column, axes):
            return column
    for column in free:
        if _is_first(column, table) and (not table.has_header or _all_differ(column.cells)):
            return column
        if _LAST_RESORT.fullmatch(_squashed(column.name)) and _all_differ(column.cells):
            return column
    return None


def site_column(
    table: Table, sites: Sequence[Sequence[int]], taken: Sequence[Column]
) -> Column | None:
    """Return a column that gives each site, a list of rows, one name that no other site has."""
    free = _free(table, taken)
    others = [c for c in free if _LAST_RESORT.fullmatch(_squashed(c.name)) or _is_first(c, table)]
    for column in [column for _, column in _ranked(free)] + others:
        names = [{column.cells[row] for row in rows} for rows in sites]
        if sum(map(len, names)) == len(sites) == len(set().union(*names) - {""}):
            return column
    return None


def warn_of_unused_names(table: Table, taken: Sequence[Column], source: Source) -> None:
    """Say why the sensors are numbered, if a column looks as if it might name them."""
    free = _free(table, taken)
    likely = [column for _, column in _ranked(free)] + [c for c in free if _is_first(c, table)]
    likely += [c for c in free if _may_be_ids(c, table) and _mostly_differ(c.cells)]
    if likely:
        name = quoted(likely[0].name)
        cause = "is no usual name for ids" if _all_differ(likely[0].cells) else "repeats its values"
        source.warn(f"the sensors are numbered, since {name} {cause}; --id-column settles it")


def sensor_ids(table: Table, rows: Sequence[int], source: Source) -> list[str]:
    """Return an id for each of the rows: its own, or S1, S2... by its place in the file."""
    if table.ids is None:
        return [f"S{row + 1}" for row in rows]
    ids = tidied_ids([table.ids.cells[row] for row in rows])
    if not all(ids):
        unnamed = [table.where(row) for row, name in zip(rows, ids, strict=True) if not name]
        source.warn(f"no id, so named by their place in the file: {listed(unnamed)}")
        used = set(ids)
        ids = [name or _unused(f"S{row + 1}", used) for row, name in zip(rows, ids, strict=True)]
    return ids


def names_ids(name: str) -> bool:
    """Whether a heading is one for ids."""
    return _rank(name.removesuffix("s")) is not None


def _free(table: Table, taken: Sequence[Column]) -> list[Column]:
    return [column for column in table.columns if column not in taken and any(column.cells)]


def _ranked(columns: Sequence[Column]) -> list[tuple[int, Column]]:
    return sorted(
        ((rank, column) for column in columns if (rank := _rank(column.name)) is not None),
        key=lambda entry: (entry[0], entry[1].name.casefold()),
    )


def _rank(name: str) -> int | None:
    return next((rank for rank, ids in enumerate(_RANKS) if ids.fullmatch(_squashed(name))), None)


def _squashed(name: str) -> str:
    return "".join(words_of(name.replace("#", " no ")))


def _is_first(column: Column, table: Table) -> bool:
    return column is table.columns[0] and _may_be_ids(column, table)


def _may_be_ids(column: Column, table: Table) -> bool:
    """Whether a column with an unknown name reads as a list of names."""
    if not table.has_header:
        return column is table.columns[0]
    is_known = axes_named(column.name) or is_paired(column.name) or is_remarks(column.name)
    return not is_known and not table.geometry and any(c[:1].isalpha() for c in column.cells)


def _name_one_place_each(column: Column, axes: Axes) -> bool:
    places = set(zip(column.cells, axes.x.cells, axes.y.cells, strict=True))
    return len(places) == len(set(column.cells))


def _all_differ(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


def _mostly_differ(cells: Sequence[str]) -> bool:
    """Tell ids with a slip among them from a column that groups the sensors."""
    return len(set(cells)) > 0.6 * len(cells)


def tidied_ids(ids: list[str]) -> list[str]:
    """Return the ids without what spreadsheets and other programs add to them."""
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


def renamed_apart(ids: list[str], table: Table, rows: Sequence[int], source: Source) -> list[str]:
    """Return the ids with those that repeat as `A (2)`, `A (3)` and so on."""
    if _all_differ(ids):
        return ids
    used, copies, apart, renamed = set(ids), Counter[str](), [], []
    for name, row in zip(ids, rows, strict=True):
        copies[name] += 1
        apart.append(name if copies[name] == 1 else _unused(name, used, copies[name]))
        if copies[name] > 1:
            renamed.append(f"{table.noun} {table.numbers[row]} to {quoted(apart[-1])}")
    source.warn(f"renamed, because the id is used more than once: {listed(renamed)}")
    return apart
