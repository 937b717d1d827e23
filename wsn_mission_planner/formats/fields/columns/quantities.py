"""Optional values: a sensor's range, reading time and position error, and a zone's height."""

import re
from dataclasses import dataclass

from wsn_mission_planner.formats.fields.cells.numbers import (
    is_missing,
    parse_quantity,
    plain_numbers,
)
from wsn_mission_planner.formats.fields.columns.names import (
    DURATIONS_S,
    LENGTHS_M,
    unit_in,
    words_of,
)
from wsn_mission_planner.formats.fields.source import listed, quoted
from wsn_mission_planner.formats.fields.table import Column, Table
from wsn_mission_planner.model import InputError


@dataclass(frozen=True)
class Quantity:
    """A value that a column may hold. `names` matches its name without spaces or unit."""

    what: str
    names: str
    units: dict[str, float]

    def is_named(self, name: str) -> bool:
        """Whether a column of this name holds the quantity."""
        words = [word for word in words_of(name) if word not in self.units and word != "in"]
        return bool(re.fullmatch(self.names, "".join(words)))

    def column(self, table: Table) -> Column | None:
        """Return the one column that holds the quantity, if any does."""
        found = [c for c in table.columns if self.is_named(c.name) and any(c.cells)]
        if len(found) > 1:
            raise InputError(
                f"the columns {listed([quoted(column.name) for column in found])} could each hold "
                f"the {self.what}: name those that do not with --ignore-columns"
            )
        return found[0] if found else None

    def parse(self, name: str, cell: str, mark: str | None) -> float | None:
        """Return a cell of the column `name` in metres or seconds; ValueError says why not."""
        if is_missing(cell):
            return None
        return parse_quantity(cell, mark, self.units, unit_in(name, self.units) or 1.0)

    def values(self, table: Table, rows: list[int], mark: str | None) -> list[float | None]:
        """Return the quantity for each of the rows, with None where the file gives none."""
        column = self.column(table)
        if column is None:
            return [None] * len(rows)
        if plain := plain_numbers(column.cells, mark):
            unit = unit_in(column.name, self.units) or 1.0
            return [plain[row] * unit for row in rows]
        values = []
        for row in rows:
            try:
                values.append(self.parse(column.name, column.cells[row], mark))
            except ValueError as cause:
                raise InputError(
                    f"{table.where(row)}: the {self.what} {quoted(column.cells[row])} {cause}. If "
                    f"{quoted(column.name)} holds something else, name it with --ignore-columns"
                ) from None
        return values


RANGE = Quantity(
    "range",
    "(?:radio|comms?|communication|tx|transmission|coverage|sensor|signal|max)?(?:range|radius)"
    "|reichweite|portee|alcance",
    LENGTHS_M,
)
READ_TIME = Quantity(
    "reading time",
    "(?:read|reading|readout|download|sensor)(?:time|duration)|readtim|readingti",
    DURATIONS_S,
)
POSITION_ERROR = Quantity(
    "position error",
    "(?:pos|position|positional|location)(?:err|error|uncertainty)|positione",
    LENGTHS_M,
)
# Receivers and data archives add such a column unasked, so a fault in it does not stop the plan.
STATED_ACCURACY = Quantity(
    "position error",
    "(?:coord|coords|coordinates?|pos|position|positional|loc|location|gps|gnss|fix|horizontal"
    "|horiz|hor|h|xy|spatial|geo)+(?:err|error|uncertainty|uncert|accuracy|acc|rms)"
    "|(?:gps|gnss)precision|eph|epe|ehpe|lagegenauigkeit",
    LENGTHS_M,
)
HEIGHT = Quantity("height", "(?:obstacle|building)?height(?:agl)?|hoe?he|hauteur|altura", LENGTHS_M)
