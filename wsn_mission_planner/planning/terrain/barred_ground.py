"""Turn the ground that no drone may fly over into zones: too steep, or not known."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import NDArray

from wsn_mission_planner.model import Field, Point, Zone
from wsn_mission_planner.model.height_grid import HeightGrid
from wsn_mission_planner.model.terrain import Surface
from wsn_mission_planner.planning.airspace.outlines import Shape, polygons_of
from wsn_mission_planner.planning.terrain.levels import heights_over_ground_m

TOO_STEEP = "too steep for max_height"
_UNKNOWN = "no height in the terrain"
_MOST_CORNERS = 1_500
# In cells. It is enough to make a straight edge of a staircase.
_SMOOTHING = 0.75


def without_barred_ground(field: Field) -> Field:
    """Return a plan's field less the zones that were made from its terrain."""
    zones = tuple(zone for zone in field.zones if not zone.name.startswith((TOO_STEEP, _UNKNOWN)))
    return field if len(zones) == len(field.zones) else replace(field, zones=zones)


def with_barred_ground(
    field: Field, surface: Surface, room_m: float, pads: Sequence[Point]
) -> Field:
    """Return the field with zones wherever the surface is unknown, or `room_m` above the ground.

    Where nothing makes a drone leave the straight way, only what is within the field counts.
    """
    grid, over_m = surface.grid, heights_over_ground_m(surface)
    steep, unknown = _cells_touching(grid, over_m > room_m), _cells_touching(grid, np.isnan(over_m))
    if not field.has_zones:
        sites = [*pads, *((sensor.x, sensor.y) for sensor in field.sensors)]
        range_m = max((sensor.range_m or 0.0 for sensor in field.sensors), default=0.0)
        hull = shapely.multipoints(sites).convex_hull
        if not shapely.dwithin([steep, unknown], hull, range_m).any():
            return field
    known = shapely.box(*grid.bounds) - _smoothed(unknown, grid, pads)
    if field.zone_window:
        known &= shapely.Polygon(field.zone_window)
    around = min(polygons_of(known), key=shapely.Point(pads[0]).distance)
    zones = [
        Zone(f"{name} ({number})", part.exterior.coords, tuple(r.coords for r in part.interiors))
        for name, parts in (
            (TOO_STEEP, polygons_of(_smoothed(steep, grid, pads))),
            (_UNKNOWN, [shapely.Polygon(ring) for ring in around.interiors]),
        )
        for number, part in enumerate(parts, 1)
    ]
    return replace(field, zones=(*field.zones, *zones), zone_window=around.exterior.coords)


def _cells_touching(grid: HeightGrid, is_barred: NDArray[np.bool_]) -> Shape:
    cells = is_barred[:-1, :-1] | is_barred[1:, :-1] | is_barred[:-1, 1:] | is_barred[1:, 1:]
    rows, edges = np.nonzero(np.diff(np.pad(cells, ((0, 0), (1, 1)))))
    x, y = grid.west_m + grid.spacing_m * edges, grid.south_m + grid.spacing_m * rows[::2]
    return shapely.union_all(shapely.box(x[::2], y, x[1::2], y + grid.spacing_m)).simplify(0)


def _smoothed(shape: Shape, grid: HeightGrid, pads: Sequence[Point]) -> Shape:
    """Return a shape with few corners that holds this one, and no pad that this one does not."""
    if shape.is_empty:
        return shapely.Polygon()
    tolerance_m = _SMOOTHING * grid.spacing_m
    while True:
        wider = shape.buffer(1.05 * tolerance_m, join_style="mitre").simplify(tolerance_m)
        if shapely.get_num_coordinates(wider) <= _MOST_CORNERS:
            break
        tolerance_m *= 2
    round_pads = shapely.multipoints(pads).buffer(3 * tolerance_m, cap_style="square")
    return (wider - round_pads) | shape
