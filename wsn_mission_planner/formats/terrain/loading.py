"""From raster files to a field's terrain."""

import math
from dataclasses import replace
from os import PathLike

import numpy as np
import pyproj

from wsn_mission_planner.formats.fields.source import logger
from wsn_mission_planner.formats.geo import LocalFrame, place_text
from wsn_mission_planner.formats.terrain.resampling import ToCells, resampled
from wsn_mission_planner.formats.terrain.tiles import Mosaic, applied, opened, tile_paths
from wsn_mission_planner.model import Field, InputError, Point, Settings
from wsn_mission_planner.model.ground_cover import first_gap, sites_of
from wsn_mission_planner.model.height_grid import MAX_GRID_NODES, Bounds, Floats, HeightGrid

# Room round the sensors and the pads, for stops, for the ways round zones, and for new sensors.
_MARGIN_M = 500.0
# Grids of one spacing share their nodes, so reading a larger window moves no flight level.
_SPACINGS_M = (4.0, 5.0, 8.0, 10.0, 15.0, 20.0, 30.0)
_NODES_PER_CELL = 3
_COMFORTABLE_NODES = 500_000


def with_terrain(
    field: Field,
    files: str | PathLike[str],
    settings: Settings | None = None,
    *,
    unit: str | None = None,
) -> Field:
    """Return the field with the ground under it, from elevation rasters.

    Args:
        field: The sensors. Only the rasters' window round them and the pads is read.
        files: A raster, a folder of tiles or a pattern; or several, separated by commas.
        settings: Says where the home and the pads are, in local metres.
        unit: `m` or `ft`, where the files do not say what their heights are in, or say it wrongly.

    Raises:
        InputError: A file cannot be read, or has no height somewhere in the field.
    """
    sites = sites_of(field, settings or Settings())
    points = np.array(list(sites.values()), dtype=float)
    (west, south), (east, north) = points.min(axis=0) - _MARGIN_M, points.max(axis=0) + _MARGIN_M
    with opened(tile_paths(str(files)), unit) as mosaics:
        try:
            sources = [(mosaic, _to_cells(mosaic, field)) for mosaic in mosaics]
            cell_m = min(_cell_m(to_cells, points[0]) for _, to_cells in sources)
            terrain = resampled(sources, _nodes((west, south, east, north), cell_m, field))
            if gap := first_gap(terrain.elevation, sites):
                raise InputError(_gap_text(*gap, field, sources))
        except InputError as error:
            raise InputError(f"{files}: {error}") from None
    warnings = []
    if field.origin is None and any(mosaic.crs for mosaic in mosaics):
        warnings.append(
            f"{files}: the field has no origin, so its x and y are taken as this file's"
        )
    elif field.origin is not None and not all(mosaic.crs for mosaic in mosaics):
        warnings.append(f"{files}: it has no coordinate system, and is taken as in local metres")
    for warning in warnings:
        logger.warning("%s", warning)
    return replace(field, terrain=terrain).with_warnings(warnings)


def has_room(field: Field, settings: Settings) -> bool:
    """Whether a field's terrain is known at its sensors and pads, with room to spare round them."""
    if field.terrain is None:
        return False
    grid, sites = field.terrain.elevation, sites_of(field, settings)
    points, room_m = np.array(list(sites.values())), _MARGIN_M / 4
    is_inside = (points - room_m >= grid.bounds[:2]) & (points + room_m <= grid.bounds[2:])
    return bool(is_inside.all()) and first_gap(grid, sites) is None


def _to_cells(mosaic: Mosaic, field: Field) -> ToCells:
    crs, frame = mosaic.crs, field.origin and LocalFrame(field.origin)
    if crs is None and field.geographic:
        raise InputError("it has no coordinate system: give it one, as `gdal_edit -a_srs` does")
    is_in_metres = crs is None or crs.axis_info[0].unit_name == "metre"
    if frame is None and not is_in_metres:
        raise InputError("the field is in plain metres, so set origin to say where on Earth it is")
    try:
        projection = crs and frame and pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"its coordinate system cannot be used: {error}") from None

    def to_cells(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        if crs and frame and projection:
            latitude, longitude = frame.to_geographic(x, y)
            x, y = projection.transform(longitude, latitude)
            if crs.is_geographic:  # a file may count its longitudes on past 180°
                first = mosaic.tiles[0].raster.bounds
                x = x + 360 * np.round(((first.left + first.right) / 2 - x) / 360)
        with np.errstate(invalid="ignore"):
            column, row = applied(~mosaic.transform, x, y)
        return row - 0.5, column - 0.5

    return to_cells


def _cell_m(to_cells: ToCells, place: Floats) -> float:
    """Return the shorter side of a raster's cells, near a place."""
    cells = np.array(to_cells(place[0] + np.array([0, 1.0, 0]), place[1] + np.array([0, 0, 1.0])))
    if not np.isfinite(cells).all():
        return math.inf
    return float(1 / np.hypot(*(cells[:, 1:] - cells[:, :1])).max())


def _nodes(bounds: Bounds, cell_m: float, field: Field) -> HeightGrid:
    west, south, east, north = bounds
    area_m2 = (east - west) * (north - south)
    least_m = max(0.9 * cell_m / _NODES_PER_CELL, math.sqrt(area_m2 / _COMFORTABLE_NODES))
    spacing_m = next((each for each in _SPACINGS_M if each >= least_m), _SPACINGS_M[-1])
    if field.terrain and area_m2 / field.terrain.elevation.spacing_m**2 < MAX_GRID_NODES / 2:
        spacing_m = field.terrain.elevation.spacing_m
    column, row = math.floor(west / spacing_m), math.floor(south / spacing_m)
    shape = (math.ceil(north / spacing_m) - row + 1, math.ceil(east / spacing_m) - column + 1)
    if math.prod(shape) > MAX_GRID_NODES:
        raise InputError(
            f"the field and its pads span {(east - west) / 1e3:,.0f} km by "
            f"{(north - south) / 1e3:,.0f} km; with terrain the limit is 60 km by 60 km"
        )
    return HeightGrid(column * spacing_m, row * spacing_m, spacing_m, np.zeros(shape))


def _gap_text(what: str, place: Point, field: Field, sources: list[tuple[Mosaic, ToCells]]) -> str:
    where = f"x {place[0]:,.0f} m, y {place[1]:,.0f} m"
    if field.origin:
        where = place_text(*LocalFrame(field.origin).to_geographic(*place))
    for mosaic, to_cells in sources:
        cell = np.array(to_cells(np.full(2, place[0]), np.full(2, place[1])))[:, 0]
        if np.isfinite(cell).all():
            row, column = (round(value) for value in cell.tolist())
            if all(mosaic.clipped(range(row, row + 1), range(column, column + 1))):
                return f"it has a void or its edge {what} ({where}): fill it, or add a tile"
    advice = "" if field.origin else "; the field has no origin, which may be why"
    return f"it does not cover the ground {what} ({where}){advice}"
