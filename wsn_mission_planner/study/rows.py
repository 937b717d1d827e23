"""One plan's figures: a row of the results file."""

import csv
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from wsn_mission_planner.model import InputError
from wsn_mission_planner.study.methods import DIRECT, IN_FLIGHT
from wsn_mission_planner.study.scenarios import Case

PAPER_OBJECTIVE = "balanced-distance"
RowKey = tuple[Case, str, str]


class Row(NamedTuple):
    """Airtime is flying, reading, extra hover and stop time. NaN stands for not known.

    Where sensors are read in flight those overlap, and `stops` counts the holds.
    """

    sensors: int
    drones: int
    repeat: int
    objective: str
    method: str
    stops: int
    distance_m: float
    makespan_s: float
    airtime_s: float
    flying_s: float
    reading_s: float
    extra_hover_s: float
    quality: float
    placement_s: float
    planning_s: float

    @property
    def case(self) -> Case:
        """The scenario that was planned."""
        return Case(self.sensors, self.drones, self.repeat)

    @property
    def key(self) -> RowKey:
        """What no two rows of a study share."""
        return self.case, self.objective, self.method

    @property
    def airtime_without_stop_time_s(self) -> float:
        """Reading and extra hover for every method, with braking taken as free."""
        if self.method == IN_FLIGHT:
            return self.airtime_s
        return self.flying_s + self.reading_s + self.extra_hover_s

    @property
    def airtime_as_published_s(self) -> float:
        """The paper's count, in which only `direct` pays for reading the sensors."""
        if self.method == IN_FLIGHT:
            return self.airtime_s
        return self.flying_s + (self.reading_s if self.method == DIRECT else self.extra_hover_s)


def csv_line(values: Sequence[object]) -> str:
    """Return a line of names and numbers, with NaN left blank. No name needs quoting."""
    return ",".join(map(_cell, values)) + "\n"


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return "" if math.isnan(value) else f"{value:.10g}"


def parse_row(record: dict[str, str]) -> Row:
    """Return the row that a record of the results file holds, or raise ValueError."""
    kinds = Row.__annotations__.items()
    return Row(*(kind(record[name] or "nan") for name, kind in kinds))


def records(path: Path, text: str, columns: Sequence[str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Yield each record of a CSV file that must have `columns`, with its place for a message."""
    reader = csv.DictReader(text.splitlines())
    try:
        if absent := [name for name in columns if name not in (reader.fieldnames or ())]:
            raise InputError(f"{path} has no column {absent[0]}, between commas in its first row")
        for record in reader:
            where = f"{path}, row {reader.line_num}"
            if None in record or None in record.values():
                raise InputError(f"{where}: it has more or fewer cells than the header")
            if any(record.values()):
                yield where, record
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: {error}") from None
