"""From a table's two columns of coordinates, in any system, to local metres."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from wsn_mission_planner.formats.fields.cells.numbers import plain_numbers
from wsn_mission_planner.formats.fields.columns.coordinates import Axes, choose_axes
from wsn_mission_planner.formats.fields.columns.names import LENGTHS_M, unit_in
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
from wsn_mission_planner.formats.fields.source import Source, listed, quoted
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.model import InputError, Origin

if TYPE_CHECKING:
    from wsn_mission_planner.formats.fields.positions.coordinate_system import System


@dataclass(frozen=True)
class Located:
    """Positions in local metres, and what is known of their place on Earth."""

    positions: Positions
    origin: Origin | None
    geographic: bool = False
    datum_error_m: float = 0.0


def axes_and_system(table: Table, source: Source) -> tuple[Axes, "System | None"]:
    """Return the columns of the coordinates, and their system; None is plain metres."""
    crs = source.options.crs
    system = _system(crs or table.crs)
    is_in_degrees = bool(system and system.in_degrees)
    is_lengths = bool(crs) and not is_in_degrees
    axes = choose_axes(table, source, prefer_lengths=is_lengths)
    if axes.in_degrees and is_lengths:
        _refuse_degrees_as_lengths(axes, str(crs))
    elif axes.in_degrees and not is_in_degrees:
        system = _system(WGS84)
    return axes, system


def locate(
    table: Table, axes: Axes, system: "System | None", mark: str | None, source: Source
) -> Located:
    """Return the position of each row that has one. `mark` is the file's decimal mark."""
    if system and system.in_degrees:
        given = read_angles(table, axes, source)
    else:
        given = read_lengths(table, axes, source, mark, system.unit_m if system else 1.0)
        check_utm_zones(table, given, system.utm_zone if system else None, source)
    system = system or _system_of_unnamed_degrees(table, axes, given, source)
    if system:
        located = _on_earth(table, axes, given, system, source)
    else:
        located = Located(given, Origin(*source.options.origin) if source.options.origin else None)
    _warn_of_strays(table, located.positions, source)
    return located


def _system(definition: str | None) -> "System | None":
    if not definition or definition.casefold() == LOCAL:
        return None
    from wsn_mission_planner.formats.fields.positions.coordinate_system import System

    return System(definition)


def _on_earth(
    table: Table, axes: Axes, given: Positions, system: "System", source: Source
) -> Located:
    from wsn_mission_planner.formats.fields.positions.axis_order import easting_first
    from wsn_mission_planner.formats.fields.positions.projection import project

    given = easting_first(table, axes, given, system, source)
    positions, origin = project(table, given, system, source)
    datum_error_m = system.datum_error_m(given.xs[0], given.ys[0])
    if datum_error_m is None:
        source.warn(
            f"no shift from the datum of {system.name} to that of GPS is known here, so every "
            "position may be off by hundreds of metres: convert the file to WGS 84"
        )
    return Located(positions, origin, True, datum_error_m or 0.0)


def _system_of_unnamed_degrees(
    table: Table, axes: Axes, given: Positions, source: Source
) -> "System | None":
    """Refuse an x and a y that look like degrees, unless the user has said which is which."""
    options = source.options
    is_settled = options.crs or table.crs or unit_in(axes.x.name, LENGTHS_M)
    if is_settled or not look_like_degrees(given.xs, given.ys):
        return None
    x, y = quoted(axes.x.name), quoted(axes.y.name)
    if options.x_column and options.y_column and not table.has_header:
        source.warn(f"read {x} as the longitude and {y} as the latitude; --crs settles it")
        return _system(WGS84)
    raise InputError(
        f"{x} and {y} look like degrees, as in {table.where(given.rows[0])}: {given.xs[0]:.10g}, "
        f"{given.ys[0]:.10g}. Give --crs EPSG:4326 if they are longitude and latitude (and "
        "--swap-coordinates if the latitude is first), or --crs local if they are metres"
    )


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
