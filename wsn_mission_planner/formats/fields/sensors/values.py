"""Each sensor's own range, reading time and position error."""

from wsn_mission_planner.formats.fields.cells.numbers import decimal_mark
from wsn_mission_planner.formats.fields.columns.names import LENGTHS_M, words_of
from wsn_mission_planner.formats.fields.columns.quantities import (
    POSITION_ERROR,
    RANGE,
    READ_TIME,
    STATED_ACCURACY,
)
from wsn_mission_planner.formats.fields.sensors.repeats import Group
from wsn_mission_planner.formats.fields.source import Source, listed, quoted
from wsn_mission_planner.formats.fields.table import Column, Table

Values = list[float | None]

# Where the rows of one sensor disagree, the value under which it is surest to be read.
_SAFEST = ((RANGE, min, "least"), (READ_TIME, max, "greatest"), (POSITION_ERROR, max, "greatest"))
_MAY_BE_OF_THE_READING = (["accuracy"], ["uncertainty"], ["genauigkeit"])


def value_columns(table: Table) -> list[Column]:
    """Return the columns that hold these values."""
    return [column for quantity, _, _ in _SAFEST if (column := quantity.column(table))]


def sensor_values(
    table: Table, rows: list[int], groups: list[Group], mark: str | None, source: Source
) -> list[Values]:
    """Return the ranges, the reading times and the position errors, with one for each group."""
    found = []
    for quantity, safest, which in _SAFEST:
        values = quantity.values(table, rows, mark)
        if quantity is POSITION_ERROR and not quantity.column(table):
            values = _stated_accuracies(table, rows, source)
        if len(groups) < len(rows):
            given = [{v for i in group if (v := values[i]) is not None} for group in groups]
            values = [safest(each) if each else None for each in given]
            mixed = [rows[g[0]] for g, each in zip(groups, given, strict=True) if len(each) > 1]
            if mixed:
                source.warn(
                    f"the {which} {quantity.what} is used where a sensor's rows differ: "
                    + listed([table.where(row) for row in mixed])
                )
        found.append(values)
    return found


def _stated_accuracies(table: Table, rows: list[int], source: Source) -> Values:
    """Return for each row the greatest error that a receiver or a data archive has stated."""
    errors_m: Values = [None] * len(rows)
    for column in filter(lambda column: any(column.cells), table.columns):
        words = words_of(column.name)
        if [word for word in words if word not in LENGTHS_M] in _MAY_BE_OF_THE_READING:
            source.warn(
                f"the column {quoted(column.name)} is not read; if it is the error of the "
                "position, name it position_error"
            )
        if not STATED_ACCURACY.is_named(column.name):
            continue
        mark, faults = decimal_mark(table, [column], source.options.decimal), []
        for index, row in enumerate(rows):
            try:
                error_m = STATED_ACCURACY.parse(column.name, column.cells[row], mark)
            except ValueError:
                error_m = -1.0
            # Receivers write 0 where they do not know.
            if error_m and error_m > 0:
                errors_m[index] = max(error_m, errors_m[index] or 0.0)
            elif error_m:
                faults.append(table.where(row))
        if faults:
            source.warn(
                f"{quoted(column.name)} is not a distance, so --position-error applies: "
                + listed(faults)
            )
    return errors_m
