"""The ground under a field, and the surface that flight levels are measured from."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wsn_mission_planner.model.errors import InputError
from wsn_mission_planner.model.height_grid import Bounds, Floats, HeightGrid
from wsn_mission_planner.model.values import as_kind, as_number, store
from wsn_mission_planner.model.zone import ANY_GROUND_M

# A grid's error is greater than this only on rugged ground, as at a cliff's edge.
USUAL_ERROR_M = 2.0
# Levels cannot move in flight, so the pad of a drone that joins may have this much more error.
LATE_PAD_SLACK_M = 0.5


@dataclass(frozen=True)
class Terrain:
    """`elevation` is the ground above the sea. The raster it came from is within `error` of it.

    `zero_m` is the elevation at which z is 0, and `pad_error_m` the greatest error at a pad.
    Planning sets both, the first to the elevation of the home.
    """

    elevation: HeightGrid
    error: HeightGrid
    zero_m: float = 0.0
    pad_error_m: float = 0.0

    def __post_init__(self) -> None:
        elevation = as_kind(self.elevation, HeightGrid, "the terrain's elevation")
        error = as_kind(self.error, HeightGrid, "the terrain's error")
        is_alike = (error.bounds, error.z_m.shape) == (elevation.bounds, elevation.z_m.shape)
        if not (is_alike and (np.isnan(elevation.z_m) | (error.z_m >= 0)).all()):
            raise InputError("the terrain needs an error of 0 or more for each of its heights")
        store(
            self,
            zero_m=as_number(self.zero_m, "the terrain's zero_m", *ANY_GROUND_M),
            pad_error_m=as_number(self.pad_error_m, "the terrain's pad_error_m", 0),
        )

    @classmethod
    def exact(cls, elevation: HeightGrid) -> "Terrain":
        """Return a terrain that is just what a grid says."""
        return cls(elevation, elevation.with_heights(np.zeros_like(elevation.z_m)))

    @cached_property
    def ground(self) -> HeightGrid:
        """The ground's z."""
        return self.elevation.with_heights(self.elevation.z_m - self.zero_m)

    @cached_property
    def ground_error(self) -> HeightGrid:
        """The error of `ground` for a drone, which counts its height from its pad."""
        return self.error.with_heights(self.error.z_m + self.pad_error_m)

    def elevation_range_m(self, bounds: Bounds) -> tuple[float, float]:
        """Return the least and greatest known elevation in a box. With none, any on Earth."""
        nodes = self.elevation.nodes_round(bounds)
        heights_m, errors_m = self.elevation.z_m[nodes], self.error.z_m[nodes]
        if np.isnan(heights_m).all():
            return ANY_GROUND_M
        return float(np.nanmin(heights_m - errors_m)), float(np.nanmax(heights_m + errors_m))


@dataclass(frozen=True)
class Surface:
    """The one surface that all flight levels are measured from, so that no two levels meet.

    It is on or above all ground within `margin_m` to any side. It rises or falls by at most `slope`
    for each metre east or north, so it stands off cliffs and spans gullies. A drone flies within
    `tolerance_m` of its level, which lets straight legs follow a curved surface.
    """

    terrain: Terrain
    slope: float
    tolerance_m: float
    margin_m: float

    def __post_init__(self) -> None:
        store(
            self,
            slope=as_number(self.slope, "the surface's slope", 0.01, 100),
            tolerance_m=as_number(self.tolerance_m, "the surface's tolerance_m", 0.2, 1e3),
            margin_m=as_number(self.margin_m, "the surface's margin_m", 0, 1e3),
        )

    @cached_property
    def grid(self) -> HeightGrid:
        """The surface's z. It is NaN wherever the ground within the margin is not known."""
        ground = self.terrain.ground
        z_m = ground.z_m + self.terrain.ground_error.z_m
        steps = math.ceil(self.margin_m / ground.spacing_m)
        for _ in range(steps):
            share = self.margin_m / steps / ground.spacing_m
            z_m = _widened(_widened(z_m, share).T, share).T
        rise_m, is_known = self.slope * ground.spacing_m, np.isfinite(z_m)
        limited_m = _limited(_limited(np.where(is_known, z_m, -np.inf), rise_m).T, rise_m).T
        return ground.with_heights(np.where(is_known, limited_m, np.nan))


def _widened(z_m: Floats, share: float) -> Floats:
    """Raise each row until it is above itself shifted either way by up to this share of a cell."""
    changes_m = np.pad(np.abs(np.diff(z_m)), ((0, 0), (1, 1)), constant_values=np.nan)
    raised_m: Floats = z_m + share * np.maximum(changes_m[:, :-1], changes_m[:, 1:])
    return raised_m


def _limited(z_m: Floats, rise_m: float) -> Floats:
    """Raise each row until no node is more than `rise_m` below its neighbour."""
    ramp_m = rise_m * np.arange(z_m.shape[1])
    from_west_m = np.maximum.accumulate(z_m + ramp_m, axis=1) - ramp_m
    from_east_m = np.maximum.accumulate((z_m - ramp_m)[:, ::-1], axis=1)[:, ::-1] + ramp_m
    raised_m: Floats = np.maximum(from_west_m, from_east_m)
    return raised_m
