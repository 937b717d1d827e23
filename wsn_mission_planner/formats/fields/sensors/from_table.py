"""From a table to a field."""

from dataclasses import replace
from typing import TYPE_CHECKING

from wsn_mission_planner.formats.fields.cells.numbers import decimal_mark, plain_numbers
from wsn_mission_planner.formats.fields.columns.coordinates import Axes, choose_axes
from wsn_mission_planner.formats.fields.columns.ids import id_column, sensor_ids
from wsn_mission_planner.formats.fields.columns.names import LENGTHS_M, unit_in
from wsn_mission_planner.formats.fields.columns.quantities import POSITION_ERROR, RANGE, READ_TIME
from wsn_mission_planner.formats.fields.layer import LOCAL, WGS84
from wsn_mission_planner.formats.fields.positions.parsing import (
    Positions,
    read_angles,
    read_lengths,
)
from wsn_mission_planner.formats.fields.positions.plausibility import (
    fits_degrees,
    look_like_degrees,
    strays,
)
from wsn_mission_planner.formats.fields.positions.utm_zones import check_utm_zones
from wsn_mission_planner.formats.fields.source import Source, listed, quoted, refuse_count
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.model import Field, InputError, Origin, Sensor

if TYPE_CHECKING:
    from wsn_mission_planner.formats.fields.positions.coordinate_system import System

_QUANTITIES = (RANGE, READ_TIME, POSITION_ERROR)


def field_from(table: Table, source: Source) -> Field:
    """Return the table's sensors in local metres."""
    options = source.options
    if not table.numbers:
        raise InputError("it has no sensors")
    refuse_count(len(table.numbers), "sensors")
    table = table.without(options.ignore_columns)
    system = _system(options.crs or table.crs)
    is_lengths = bool(options.crs) and not (system and system.in_degrees)
    axes = choose_axes(table, source, prefer_lengths=is_lengths)
    if axes.in_degrees and is_lengths:
        _refuse_degrees_as_lengths(axes, str(options.crs))
    elif axes.in_degrees and not (system and system.in_degrees):
        system = _system(WGS84)

    measured = [column for quantity in _QUANTITIES if (column := quantity.column(table))]
    table = replace(table, ids=id_column(table, [axes.x, axes.y, *measured], source))
    mark = decimal_mark(table, [axes.x, axes.y, *measured], options.decimal)
    positions, origin = _local_positions(table, axes, system, mark, source)
    _warn_of_strays(table, positions, source)

    rows = positions.rows
    values = [quantity.values(table, rows, mark) for quantity in _QUANTITIES]
    ids = sensor_ids(table, rows, source)
    sensors: list[Sensor] = []
    try:
        sensors.extend(map(Sensor, ids, positions.xs, positions.ys, *values))
    except InputError as error:
        raise InputError(f"{table.noun} {table.numbers[rows[len(sensors)]]}: {error}") from None
    return Field(tuple(sensors), origin=origin, geographic=system is not None)


def _system(definition: str | None) -> "System | None":
    if not definition or definition.casefold() == LOCAL:
        return None
    from wsn_mission_planner.formats.fields.positions.coordinate_system import System

    return System(definition)


def _local_positions(
    table: Table, axes: Axes, system: "System | None", mark: str | None, source: Source
) -> tuple[Positions, Origin | None]:
    if system and system.in_degrees:
        given = read_angles(table, axes, source)
    else:
        given = read_lengths(table, axes, source, mark, system.unit_m if system else 1.0)
        check_utm_zones(table, given, system.utm_zone if system else None, source)
    if system:
        from wsn_mission_planner.formats.fields.positions.projection import project

        return project(table, given, system, source)
    is_settled = source.options.crs or table.crs or unit_in(axes.x.name, LENGTHS_M)
    if not is_settled and look_like_degrees(given.xs, given.ys):
        raise InputError(
            f"{quoted(axes.x.name)} and {quoted(axes.y.name)} look like degrees, as in "
            f"{table.where(given.rows[0])}: {given.xs[0]:.10g}, {given.ys[0]:.10g}. Give --crs "
            "EPSG:4326 if they are longitude and latitude (and --swap-coordinates if the latitude "
            "is first), or --crs local if they are metres"
        )
    return given, Origin(*source.options.origin) if source.options.origin else None


def _refuse_degrees_as_lengths(axes: Axes, crs: str) -> None:
    """Let columns that are only called latitude and longitude hold a projected system."""
    xs, ys = plain_numbers(axes.x.cells), plain_numbers(axes.y.cells)
    if xs and ys and all(map(fits_degrees, xs, ys)) and (crs != LOCAL or look_like_degrees(xs, ys)):
        raise InputError(
            f"{quoted(axes.x.name)} and {quoted(axes.y.name)} hold degrees, but --crs "
            f"{quoted(crs)} is not in degrees: leave it out"
        )


def _warn_of_strays(table: Table, positions: Positions, source: Source) -> None:
    if far := strays(positions.xs, positions.ys):
        named = [f"{table.where(positions.rows[i])} at {d / 1000:,.1f} km" for i, d in far.items()]
        source.warn(f"far from all the other sensors, so check the position: {listed(named)}")
