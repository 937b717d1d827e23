"""From the cells of two columns to a position for each sensor."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from wsn_mission_planner.formats.fields.cells.angles import WrongAxisError, parse_angle
from wsn_mission_planner.formats.fields.cells.numbers import (
    OpenDecimalMarkError,
    is_missing,
    parse_quantity,
    plain_numbers,
)
from wsn_mission_planner.formats.fields.columns.coordinates import Axes
from wsn_mission_planner.formats.fields.columns.names import LENGTHS_M, unit_in
from wsn_mission_planner.formats.fields.source import Source, listed, quoted
from wsn_mission_planner.formats.fields.table import Column, Table
from wsn_mission_planner.model import InputError

# What loggers and data archives write for "no value"; no angle is that large.
_NO_ANGLE = frozenset([-999.0, -9999.0, 999.0, 9999.0])


@dataclass(frozen=True)
class Positions:
    """The coordinates of those rows of a table that have any."""

    rows: list[int]
    xs: list[float]
    ys: list[float]


def read_angles(table: Table, axes: Axes, source: Source) -> Positions:
    """Return longitudes as `xs` and latitudes as `ys`."""
    faults: dict[int, str] = {}
    values = []
    for column, axis in ((axes.x, "longitude"), (axes.y, "latitude")):
        angles = (
            plain_numbers(column.cells)
            or plain_numbers(column.cells, ",")
            or _parsed(table, column, partial(parse_angle, axis=axis), faults)
        )
        if _NO_ANGLE.intersection(angles):
            for row in (row for row, angle in enumerate(angles) if angle in _NO_ANGLE):
                faults[row] = f"its {axis} is {angles[row]:g}"
        values.append(angles)
    return _placed(table, values[0], values[1], faults, source)


def read_lengths(
    table: Table, axes: Axes, source: Source, mark: str | None, unit_m: float = 1.0
) -> Positions:
    """Return x and y in the coordinate system's own unit, which is `unit_m` long."""
    # A system in US survey feet is what a column in "ft" means.
    units = {
        name: 1.0 if math.isclose(size_m, unit_m, rel_tol=1e-4) else size_m / unit_m
        for name, size_m in LENGTHS_M.items()
    }
    faults: dict[int, str] = {}
    values = []
    for column, direction in ((axes.x, "e"), (axes.y, "n")):
        # Surveyors write `465000 mE`.
        own_units = units | {direction: 1.0, f"m{direction}": units["m"]}
        unit = unit_in(column.name, units) or 1.0
        plain = plain_numbers(column.cells, mark) if unit == 1 else None
        parse = partial(parse_quantity, mark=mark, units=own_units, unit=unit)
        values.append(plain or _parsed(table, column, parse, faults))
    return _placed(table, values[0], values[1], faults, source)


def _parsed(
    table: Table, column: Column, parse: Callable[[str], float], faults: dict[int, str]
) -> list[float]:
    """Parse each cell, and note in `faults` the rows for which that fails."""
    values = []
    for row, cell in enumerate(column.cells):
        try:
            values.append(parse(cell))
        except (OpenDecimalMarkError, WrongAxisError) as cause:
            raise InputError(f"{table.where(row)}: {quoted(cell)} {cause}") from None
        except ValueError as cause:
            values.append(math.nan)
            name = quoted(column.name)
            fault = f"{quoted(cell)} in {name} {cause}" if cell else f"{name} is empty"
            if row not in faults or not is_missing(cell):
                faults[row] = fault
    return values


def _placed(
    table: Table, xs: list[float], ys: list[float], faults: dict[int, str], source: Source
) -> Positions:
    if not faults:
        return Positions(list(range(len(xs))), xs, ys)
    first, *others = sorted(faults)
    rows = [row for row in range(len(xs)) if row not in faults]
    if not source.options.skip_unplaced or not rows:
        more = f" ({len(others):,} more have none)" if others else ""
        remedy = ". Mend it, or give --skip-unplaced to plan without it" if rows else ""
        raise InputError(f"{table.where(first)} has no position: {faults[first]}{more}{remedy}")
    source.warn(f"left out, having no position: {listed([table.where(r) for r in sorted(faults)])}")
    return Positions(rows, [xs[row] for row in rows], [ys[row] for row in rows])
