"""Heights on a regular grid in local metres, bilinear between its nodes."""

import math
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.model.errors import InputError
from wsn_mission_planner.model.limits import MAX_COORDINATE_M
from wsn_mission_planner.model.values import as_number, store

Floats = NDArray[np.float64]
Bounds = tuple[float, float, float, float]  # west, south, east, north

# A field of 60 km by 60 km at a spacing of 30 m.
MAX_GRID_NODES = 4_200_000
# Between the points of a profile, the heights leave a straight line by no more than this.
PROFILE_ERROR_M = 0.1


@dataclass(frozen=True, eq=False)
class HeightGrid:
    """`z_m[row, column]` is the height at `west_m + column * spacing_m`, `south_m + row * ...`.

    A height that is not known is NaN, and so is every place in a cell that touches it.
    """

    west_m: float
    south_m: float
    spacing_m: float
    z_m: Floats

    def __post_init__(self) -> None:
        z_m = np.array(self.z_m, dtype=float, order="C")
        if z_m.ndim != 2 or min(z_m.shape) < 2 or z_m.size > MAX_GRID_NODES or np.isinf(z_m).any():
            raise InputError(
                f"a grid needs at least 2 by 2 heights, at most {MAX_GRID_NODES:,}, none infinite"
            )
        z_m.flags.writeable = False
        store(
            self,
            west_m=as_number(self.west_m, "west_m", -MAX_COORDINATE_M, MAX_COORDINATE_M),
            south_m=as_number(self.south_m, "south_m", -MAX_COORDINATE_M, MAX_COORDINATE_M),
            spacing_m=as_number(self.spacing_m, "spacing_m", 0.5, 1e4),
            z_m=z_m,
        )

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, HeightGrid)
            and self.bounds == other.bounds
            and np.array_equal(self.z_m, other.z_m, equal_nan=True)
        )

    def __hash__(self) -> int:
        return hash((self.bounds, self.z_m.shape))

    @property
    def bounds(self) -> Bounds:
        """Its west, south, east and north edges."""
        north_m, east_m = (self.spacing_m * (count - 1) for count in self.z_m.shape)
        return self.west_m, self.south_m, self.west_m + east_m, self.south_m + north_m

    def with_heights(self, z_m: Floats) -> "HeightGrid":
        """Return other heights on the same nodes."""
        return HeightGrid(self.west_m, self.south_m, self.spacing_m, z_m)

    @overload
    def at(self, x: float, y: float) -> float: ...
    @overload
    def at(self, x: Floats, y: Floats) -> Floats: ...
    def at(self, x: Any, y: Any) -> Any:
        """Return the height at one place or at many: NaN outside, and where it is not known."""
        rows, columns = self.z_m.shape
        east = (np.asarray(x, dtype=float) - self.west_m) / self.spacing_m
        north = (np.asarray(y, dtype=float) - self.south_m) / self.spacing_m
        is_inside = (east >= 0) & (east <= columns - 1) & (north >= 0) & (north <= rows - 1)
        column = np.minimum(np.where(is_inside, east, 0).astype(np.intp), columns - 2)
        row = np.minimum(np.where(is_inside, north, 0).astype(np.intp), rows - 2)
        z, east = self.z_m, east - column
        low = z[row, column] + east * (z[row, column + 1] - z[row, column])
        high = z[row + 1, column] + east * (z[row + 1, column + 1] - z[row + 1, column])
        heights_m = np.where(is_inside, low + (north - row) * (high - low), np.nan)
        return heights_m if heights_m.ndim else float(heights_m)

    def nodes_round(self, bounds: Bounds) -> tuple[slice, slice]:
        """Return the rows and the columns of every cell that touches a box."""
        west, south, east, north = bounds

        def span(low_m: float, high_m: float) -> slice:
            first, last = math.floor(low_m / self.spacing_m), math.ceil(high_m / self.spacing_m)
            return slice(max(0, first), max(0, last + 1))

        return (
            span(south - self.south_m, north - self.south_m),
            span(west - self.west_m, east - self.west_m),
        )

    def profile(self, path: Any) -> tuple[Floats, Floats]:
        """Return distances along a path of x and y, its corners among them, and the heights there.

        Straight lines between these points are within `PROFILE_ERROR_M` of the heights.
        """
        corners = np.asarray(path, dtype=float)[:, :2]
        lengths_m = np.hypot(*np.diff(corners, axis=0).T)
        corners_m = np.concatenate([[0.0], np.cumsum(lengths_m)])

        def heights(along_m: Floats) -> Floats:
            return self.at(*(np.interp(along_m, corners_m, axis) for axis in corners.T))

        in_cells = (corners - (self.west_m, self.south_m)) / self.spacing_m
        crossings_m = [_whole_number_crossings_m(axis, corners_m) for axis in in_cells.T]
        along_m = np.unique(np.concatenate([corners_m, *crossings_m]))
        # Within a cell the heights follow a parabola, which n pieces miss by its bulge over n².
        ends_m, gaps_m = heights(along_m), np.diff(along_m)
        bulges_m = np.abs(heights(along_m[:-1] + gaps_m / 2) - (ends_m[:-1] + ends_m[1:]) / 2)
        pieces = np.maximum(1, np.ceil(np.sqrt(np.nan_to_num(bulges_m) / PROFILE_ERROR_M)))
        gap, piece = _runs(pieces.astype(np.intp))
        along_m = np.append(along_m[gap] + gaps_m[gap] * piece / pieces[gap], along_m[-1])
        return along_m, heights(along_m)


def _whole_number_crossings_m(values: Floats, corners_m: Floats) -> Floats:
    """Return where a value that changes evenly between a path's corners is a whole number."""
    start, end = values[:-1], values[1:]
    first = np.floor(np.minimum(start, end)) + 1
    leg, step = _runs(np.maximum(0, np.ceil(np.maximum(start, end)) - first).astype(np.intp))
    share = (first[leg] + step - start[leg]) / (end - start)[leg]
    along_m: Floats = corners_m[leg] + share * np.diff(corners_m)[leg]
    return along_m


def _runs(counts: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For counts of 2 and 3, return 0 0 1 1 1 and 0 1 0 1 2."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
