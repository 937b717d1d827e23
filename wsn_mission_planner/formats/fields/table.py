"""The table that every format is read into: columns of text, with a row for each sensor."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

from wsn_mission_planner.formats.fields.source import listed, quoted
from wsn_mission_planner.model import InputError


class Exact(str):
    """A cell that the file stores as a number, so that its point is surely a decimal point."""

    __slots__ = ()


class Formula(str):
    """A formula whose value the file does not store. In an .xls, its text is not known either."""

    __slots__ = ()


def as_cell(value: object) -> str:
    """Return a typed value as the text of a cell."""
    if isinstance(value, float):
        return "" if value != value else Exact(repr(float(value)).removesuffix(".0"))
    return "" if value is None else str(value).strip()


def as_one_line(name: str) -> str:
    """Return a name with plain spaces, and with its accents composed as a keyboard types them."""
    return unicodedata.normalize("NFC", " ".join(name.split()))


@dataclass(frozen=True, eq=False)
class Column:
    """A name and its cells."""

    name: str
    cells: Sequence[str]


@dataclass(frozen=True)
class Table:
    """Columns of one length. The user knows a row as `noun` and its entry in `numbers`."""

    columns: Sequence[Column]
    numbers: Sequence[int]
    noun: str = "row"
    # The x and y of the points, in formats that keep them apart from the other columns.
    geometry: tuple[Column, Column] | None = None
    crs: str | None = None
    has_header: bool = True
    # Spreadsheets write semicolons between cells where the comma is the decimal mark.
    has_semicolons: bool = False
    repeats_are_usual: bool = False
    ids: Column | None = None
    geometry_z: Column | None = None

    def where(self, index: int) -> str:
        """Name a row for a message."""
        label = self.ids.cells[index] if self.ids else ""
        return f"{self.noun} {self.numbers[index]}" + (f" ({quoted(label)})" if label else "")

    def column(self, wanted: str, flag: str) -> Column:
        """Return the column that the user chose, by its name or its number from 1."""
        found = [c for c in self.columns if c.name == wanted] or [
            c for c in self.columns if same_name(c.name, wanted)
        ]
        if len(found) > 1:
            raise InputError(
                f"{len(found)} columns are named {quoted(wanted)}: give {flag} a number"
            )
        by_number = {str(number): column for number, column in enumerate(self.columns, 1)}
        if not found and wanted not in by_number:
            raise InputError(f"{flag}: no column is named {quoted(wanted)} among {self.names}")
        return found[0] if found else by_number[wanted]

    def without(self, names: str | None) -> "Table":
        """Blank out the columns listed in `names`; the others keep their numbers."""
        wanted = filter(None, map(str.strip, (names or "").split(",")))
        ignored = [self.column(name, "--ignore-columns") for name in wanted]
        blank = Column("", [""] * len(self.numbers))
        return replace(self, columns=[blank if c in ignored else c for c in self.columns])

    @property
    def names(self) -> str:
        """The columns' names, for a message."""
        return listed([quoted(column.name) for column in self.columns if column.name])


def same_name(name: str, wanted: str) -> bool:
    """Whether a name is the one that the user typed, whatever its case and spacing."""
    return name.casefold().split() == wanted.casefold().split()
