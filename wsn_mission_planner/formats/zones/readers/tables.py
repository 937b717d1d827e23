"""Zones in what the field readers return: a table of centres and radii, or a map's layer."""

import re
from typing import Any

from wsn_mission_planner.formats.fields.cells.numbers import decimal_mark
from wsn_mission_planner.formats.fields.columns.coordinates import Axes, choose_axes
from wsn_mission_planner.formats.fields.columns.quantities import HEIGHT
from wsn_mission_planner.formats.fields.layer import LOCAL, WGS84, Feature, Layer
from wsn_mission_planner.formats.fields.positions.parsing import read_angles, read_lengths
from wsn_mission_planner.formats.fields.source import Source, quoted
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.formats.zones.properties import radius_share
from wsn_mission_planner.formats.zones.record import Batch, Record, collection, polygon
from wsn_mission_planner.model import InputError


def read_table(table: Table, source: Source, *, is_keep_in: bool) -> Batch:
    """Return a circle or a mast for each row, or a boundary through all the rows."""
    try:
        axes = choose_axes(table, source, prefer_lengths=False)
    except InputError:
        raise InputError(
            "it is in no known format of zones, and as a table it has no one pair of columns for "
            f"latitude and longitude, or x and y, among {table.names}"
        ) from None
    if not table.numbers:
        return Batch([], None)
    _refuse_open_axis_order(axes, source.options.crs)
    sizes = [c for c in table.columns if radius_share(c.name) or HEIGHT.is_named(c.name)]
    mark = decimal_mark(table, [axes.x, axes.y, *sizes], source.options.decimal)
    try:
        if axes.in_degrees:
            positions = read_angles(table, axes, source)
        else:
            positions = read_lengths(table, axes, source, mark)
    except InputError as error:
        # The advice that follows names options for the file of sensors.
        raise InputError(str(error).partition(". Mend it")[0]) from None
    places = list(zip(positions.xs, positions.ys, strict=True))
    crs = WGS84 if axes.in_degrees else None
    if is_keep_in and not any(radius_share(column.name) for column in sizes):
        record = Record(table.noun, table.numbers[0], {"name": "boundary"}, polygon(places))
        return Batch([record], crs, axes.in_degrees)
    if not sizes:
        raise InputError(
            f"a table of zones needs a column `radius` or `height`; it has {table.names}"
        )
    records = [
        Record(
            table.noun,
            table.numbers[row],
            {column.name: column.cells[row] for column in table.columns},
            {"type": "Point", "coordinates": place},
            decimal_mark=mark,
        )
        for row, place in zip(positions.rows, places, strict=True)
    ]
    return Batch(records, crs, axes.in_degrees)


def _refuse_open_axis_order(axes: Axes, crs: str | None) -> None:
    """Refuse X and Y in a grid whose own X is the northing: files have them in either order."""
    is_named = all(
        re.search("(?i)east|north|ost|nord|rechts|hoch", c.name) for c in (axes.x, axes.y)
    )
    if axes.in_degrees or is_named or not crs or crs.casefold() == LOCAL:
        return
    from wsn_mission_planner.formats.fields.positions.coordinate_system import System

    if (system := System(crs)).x_is_northing:
        raise InputError(
            f"in {system.name}, {quoted(axes.x.name)} may be the easting or the northing: name "
            "the two columns `easting` and `northing`"
        )


def read_layer(layer: Layer) -> Batch:
    """Return the features of a KML, GeoPackage or Shapefile layer."""
    records = [
        Record(layer.noun, feature.number, feature.properties, _geometry(feature))
        for feature in layer.features
    ]
    return Batch(records, layer.crs)


def _geometry(feature: Feature) -> Any:
    kinds: dict[str, list[Any]] = {
        "Point": feature.points,
        "LineString": feature.lines,
        "Polygon": feature.polygons,
    }
    return collection(
        [{"type": kind, "coordinates": each} for kind, shapes in kinds.items() for each in shapes]
    )
