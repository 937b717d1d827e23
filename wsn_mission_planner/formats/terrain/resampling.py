"""From a raster's cells to a grid in local metres, with a bound on what that loses.

A raster's ground is bilinear between the centres of its cells.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.interpolate import RectBivariateSpline

from wsn_mission_planner.formats.terrain.tiles import Mosaic
from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.height_grid import Floats, HeightGrid
from wsn_mission_planner.model.terrain import Terrain

# From local x and y to a mosaic's rows and columns, in which a cell's centre is a whole number.
ToCells = Callable[[Floats, Floats], tuple[Floats, Floats]]

# Each cell of the grid is compared with the raster at so many points each way. A crease between
# those points is then at most half as high again as they show, and a peak is a crease each way.
_CHECKS, _UNSEEN_CREASE = 3, 1.5
# The projection is computed at so many points each way, and is smooth between them.
_PROJECTED = 24
_STRIP_CELLS = 4_000_000
MAX_WINDOW_CELLS = 2_000_000_000
# Heights are kept in whole decimetres, as the plan file has them.
_STEPS_PER_M = 10


def resampled(sources: Sequence[tuple[Mosaic, ToCells]], nodes: HeightGrid) -> Terrain:
    """Return the terrain on the given nodes. Where mosaics overlap, the first one counts."""
    windows = [_Window(mosaic, to_cells, nodes) for mosaic, to_cells in sources]

    def ground_m(east: float, north: float) -> Floats:
        """Return the lowest and the highest ground at each node, shifted by a part of a cell."""
        found_m = np.full((2, *nodes.z_m.shape), np.nan)
        for window in windows:
            np.copyto(found_m, window.ground_m(east, north), where=np.isnan(found_m))
        return found_m

    z_m = np.round(ground_m(0, 0).mean(axis=0) * _STEPS_PER_M) / _STEPS_PER_M
    errors_m = np.zeros(np.subtract(z_m.shape, 1))  # one for each cell
    for east in np.arange(_CHECKS) / _CHECKS:
        across_m = z_m[:, :-1] + east * np.diff(z_m, axis=1)
        for north in np.arange(_CHECKS) / _CHECKS:
            even_m = across_m[:-1] + north * np.diff(across_m, axis=0)
            off_m = np.abs(ground_m(east, north)[:, :-1, :-1] - even_m).max(axis=0)
            errors_m = np.maximum(errors_m, off_m)
            if east == 0:  # these points are on the edge of the cell before, too
                errors_m[:, :-1] = np.maximum(errors_m[:, :-1], np.nan_to_num(off_m[:, 1:]))
            if north == 0:
                errors_m[:-1] = np.maximum(errors_m[:-1], np.nan_to_num(off_m[1:]))
    is_whole = np.isfinite(z_m[:-1, :-1] + z_m[1:, :-1] + z_m[:-1, 1:] + z_m[1:, 1:])
    z_m[:-1, :-1][is_whole & np.isnan(errors_m)] = np.nan  # a void that lies between nodes
    around_m = np.pad(np.nan_to_num(errors_m), 1)
    at_nodes_m = np.maximum.reduce(
        [around_m[:-1, :-1], around_m[1:, :-1], around_m[:-1, 1:], around_m[1:, 1:]]
    )
    unseen = _UNSEEN_CREASE ** (2 if any(window.is_coarse for window in windows) else 1)
    rounded_m = np.ceil(np.round(unseen * at_nodes_m * _STEPS_PER_M, 2)) / _STEPS_PER_M
    return Terrain(nodes.with_heights(z_m), nodes.with_heights(rounded_m))


class _Window:
    """The part of a mosaic that lies under the nodes."""

    def __init__(self, mosaic: Mosaic, to_cells: ToCells, nodes: HeightGrid) -> None:
        self._nodes, self.is_coarse = nodes, False
        self._layers: list[NDArray[Any]] = []
        west, south, east, north = nodes.bounds
        xs = np.linspace(west, east + nodes.spacing_m, _PROJECTED)
        ys = np.linspace(south, north + nodes.spacing_m, _PROJECTED)
        cells = np.array(to_cells(*np.meshgrid(xs, ys)))
        if not np.isfinite(cells).all():
            return
        per_m = np.hypot(*np.diff(cells, axis=2)).max() / (xs[1] - xs[0])
        per_m = max(per_m, np.hypot(*np.diff(cells, axis=1)).max() / (ys[1] - ys[0]))
        block = math.ceil(per_m * nodes.spacing_m / _CHECKS)
        rows, columns = mosaic.clipped(
            *(range(math.floor(axis.min()) - 1, math.ceil(axis.max()) + 2) for axis in cells)
        )
        if len(rows) * len(columns) > MAX_WINDOW_CELLS:
            raise InputError(
                f"the field covers over {MAX_WINDOW_CELLS:,} of its cells: use a coarser raster"
            )
        if not rows:
            return
        self.is_coarse = per_m * nodes.spacing_m <= 1 + 1e-2
        if self.is_coarse:
            self._layers = [mosaic.read(rows, columns)]
        else:
            self._layers = _extremes(mosaic, rows, columns, block)
        self._edges = [len(rows) / block - 0.5, len(columns) / block - 0.5]
        self._splines = [
            RectBivariateSpline(ys, xs, (axis - span.start + 0.5) / block - 0.5)
            for axis, span in zip(cells, (rows, columns), strict=True)
        ]

    def ground_m(self, east: float, north: float) -> Floats:
        nodes = self._nodes
        if not self._layers:
            return np.array(np.nan)
        ys = nodes.south_m + nodes.spacing_m * (np.arange(nodes.z_m.shape[0]) + north)
        xs = nodes.west_m + nodes.spacing_m * (np.arange(nodes.z_m.shape[1]) + east)
        row, column = (spline(ys, xs) for spline in self._splines)
        is_inside = (np.minimum(row, column) >= -0.5) & (row <= self._edges[0])
        is_inside &= column <= self._edges[1]
        heights_m = [
            ndimage.map_coordinates(layer, [row, column], float, order=1, mode="nearest")
            for layer in self._layers
        ]
        return np.where(is_inside, heights_m, np.nan)


def _extremes(mosaic: Mosaic, rows: range, columns: range, block: int) -> list[Floats]:
    """Return the lowest and the highest cell in and next to each block, so that no peak is lost."""
    step = block * max(1, _STRIP_CELLS // (block * len(columns)))
    lowest, highest = [], []
    for first in range(rows.start, rows.stop, step):
        strip = mosaic.read(range(first, min(first + step, rows.stop)), columns)
        down, across = (np.arange(0, count, block) for count in strip.shape)
        lowest.append(np.minimum.reduceat(np.minimum.reduceat(strip, down, 0), across, 1))
        highest.append(np.maximum.reduceat(np.maximum.reduceat(strip, down, 0), across, 1))
    return [_spread(np.vstack(lowest), np.minimum), _spread(np.vstack(highest), np.maximum)]


def _spread(values: Floats, extreme: np.ufunc) -> Floats:
    padded = np.pad(values, 1, mode="edge")
    padded = extreme(extreme(padded[:-2], padded[1:-1]), padded[2:])
    spread: Floats = extreme(extreme(padded[:, :-2], padded[:, 1:-1]), padded[:, 2:])
    return spread
