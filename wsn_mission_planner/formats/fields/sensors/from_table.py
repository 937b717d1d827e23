"""From a table to a field."""

from collections.abc import Sequence
from dataclasses import replace

from wsn_mission_planner.formats.fields.cells.numbers import decimal_mark
from wsn_mission_planner.formats.fields.columns import ids
from wsn_mission_planner.formats.fields.columns.elevations import relief_m
from wsn_mission_planner.formats.fields.positions.local import axes_and_system, locate
from wsn_mission_planner.formats.fields.positions.parsing import Positions
from wsn_mission_planner.formats.fields.sensors import repeats
from wsn_mission_planner.formats.fields.sensors.values import sensor_values, value_columns
from wsn_mission_planner.formats.fields.source import Source, listed, quoted, refuse_count
from wsn_mission_planner.formats.fields.table import Column, Formula, Table
from wsn_mission_planner.model import Field, InputError, Sensor

_CALCULATE = "open the workbook in a spreadsheet program, recalculate it and save it"


def field_from(table: Table, source: Source) -> Field:
    """Return the table's sensors in local metres."""
    if not table.numbers:
        raise InputError("it has no sensors")
    table = table.without(source.options.ignore_columns)
    axes, system = axes_and_system(table, source)
    # A log may have more rows than a field may have sensors, but not more places.
    refuse_count(len(set(zip(axes.x.cells, axes.y.cells, strict=True))), "sensors")
    numeric = [axes.x, axes.y, *value_columns(table)]
    table = replace(table, ids=ids.id_column(table, axes, numeric, source))
    _check_formulas(table, [*numeric, *filter(None, [table.ids])], source)
    mark = decimal_mark(table, numeric, source.options.decimal)
    located = locate(table, axes, system, mark, source)
    positions = located.positions

    names, groups = _named_groups(table, positions, numeric, source)
    values = sensor_values(table, positions.rows, groups, mark, source)
    xs, ys = ([each[group[0]] for group in groups] for each in (positions.xs, positions.ys))
    sensors: list[Sensor] = []
    try:
        sensors.extend(map(Sensor, names, xs, ys, *values))
    except InputError as error:
        row = positions.rows[groups[len(sensors)][0]]
        raise InputError(f"{table.noun} {table.numbers[row]}: {error}") from None
    return Field(
        tuple(sensors),
        origin=located.origin,
        geographic=located.geographic,
        relief_m=relief_m(table, positions.rows),
        datum_error_m=located.datum_error_m,
    )


def _named_groups(
    table: Table, positions: Positions, taken: Sequence[Column], source: Source
) -> tuple[list[str], list[repeats.Group]]:
    """Return each sensor's id, and the rows that stand for it."""
    rows, options = positions.rows, source.options
    groups = (
        repeats.by_place(positions) if options.merge_repeats else [[i] for i in range(len(rows))]
    )
    if len(groups) < len(rows) and not options.id_column:
        sites = [[rows[index] for index in group] for group in groups]
        table = replace(table, ids=ids.site_column(table, sites, taken) or table.ids)
    if table.ids is None:
        ids.warn_of_unused_names(table, taken, source)
    names = ids.sensor_ids(table, [rows[group[0]] for group in groups], source)
    name_of = {group[0]: name for group, name in zip(groups, names, strict=True)}
    groups = repeats.by_id(groups, names, table, positions, source)
    refuse_count(len(groups), "sensors")
    repeats.warn_of_shared_places(groups, positions, source)
    firsts = [group[0] for group in groups]
    names = [name_of[first] for first in firsts]
    return ids.renamed_apart(names, table, [rows[first] for first in firsts], source), groups


def _check_formulas(table: Table, used: Sequence[Column], source: Source) -> None:
    """Refuse a formula without a value in a column that is read. Elsewhere it is only named."""
    for column in table.columns:
        if Formula not in set(map(type, column.cells)):
            continue
        name = quoted(column.name)
        rows = [row for row, cell in enumerate(column.cells) if isinstance(cell, Formula)]
        if column in used and (formula := column.cells[rows[0]]):
            raise InputError(
                f"{table.noun} {table.numbers[rows[0]]}: the formula {quoted(formula)} in {name} "
                f"has no stored value: {_CALCULATE}"
            )
        # In an .xls, a formula that gives empty text on purpose looks the same.
        if column in used or column.cells[rows[0]] or not any(column.cells):
            where = listed([f"{table.noun} {table.numbers[row]}" for row in rows])
            source.warn(
                f"read as empty, since no value is stored for the formula in {name}: {where}. "
                f"If it should have one, {_CALCULATE}"
            )
