"""The ground under a mission, flat or hilly: its extent, its heights and the pads on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from wsn_mission_planner.model import Drone, Field
from wsn_mission_planner.model.height_grid import Bounds, Floats, HeightGrid

_LEAST_MARGIN_M = 100.0
_MARGIN_SPANS = 1.5  # of the mission's size, so that the first view is all ground
_LEAST_PAD_RADIUS_M, _PAD_RADIUS_M = 0.5, 5.0
_UNDER_PAD_M = 0.1


@dataclass(frozen=True)
class Ground:
    """A rectangle under everything, given by its centre and its size, and ruled in squares.

    On `hills`, each pad is a level platform at the height of its centre.
    """

    x: float
    y: float
    width_m: float
    depth_m: float
    square_m: float
    pads: tuple[tuple[float, float], ...]
    hills: HeightGrid | None = None

    @cached_property
    def pad_radius_m(self) -> float:
        """Half a platform's side: small enough that none covers a lower neighbour."""
        gaps_m = (max(abs(a[0] - b[0]), abs(a[1] - b[1])) for a, b in combinations(self.pads, 2))
        return max(_LEAST_PAD_RADIUS_M, min([_PAD_RADIUS_M, *(0.9 * gap / 2 for gap in gaps_m)]))

    @property
    def bounds(self) -> Bounds:
        east_m, north_m = self.width_m / 2, self.depth_m / 2
        return self.x - east_m, self.y - north_m, self.x + east_m, self.y + north_m

    def z_at(self, x: float, y: float) -> float:
        return float(self.heights(np.array(x), np.array(y)))

    def heights(self, x: Floats, y: Floats) -> Floats:
        """Return z at these places. Beyond the hills it is that of their edge."""
        if self.hills is None:
            return np.zeros_like(x, dtype=float)
        west, south, east, north = self.hills.bounds
        return np.asarray(self.hills.at(np.clip(x, west, east), np.clip(y, south, north)))

    def surface(self, columns: int, rows: int, spacing_m: float) -> HeightGrid:
        """Return the heights from the south-west corner on, dug out where they would bury a pad."""
        west_m, south_m = self.bounds[:2]
        x, y = np.meshgrid(
            west_m + spacing_m * np.arange(columns), south_m + spacing_m * np.arange(rows)
        )
        z_m, reach_m = self.heights(x, y), self.pad_radius_m + spacing_m
        for east, north in self.pads:
            is_near = np.maximum(abs(x - east), abs(y - north)) < reach_m
            z_m[is_near] = np.minimum(z_m[is_near], self.z_at(east, north) - _UNDER_PAD_M)
        return HeightGrid(west_m, south_m, spacing_m, z_m)


def ground_under(field: Field, drones: Sequence[Drone]) -> Ground:
    """Return the field's terrain, or a plain that reaches far past every sensor and pad."""
    pads = tuple(drone.pad for drone in drones)
    places = [*((sensor.x, sensor.y) for sensor in field.sensors), *pads]
    span_m = max(20.0, float(np.ptp(places, axis=0).max()))
    hills = _without_voids(field.terrain.ground) if field.terrain else None
    if hills:
        low, high = np.reshape(hills.bounds, (2, 2))
    else:
        margin_m = max(_LEAST_MARGIN_M, _MARGIN_SPANS * span_m)
        low, high = np.min(places, axis=0) - margin_m, np.max(places, axis=0) + margin_m
    (x, y), (width_m, depth_m) = ((low + high) / 2).tolist(), (high - low).tolist()
    square_m = 10.0 ** math.floor(math.log10(span_m / 2))
    return Ground(x, y, width_m, depth_m, square_m, pads, hills)


def _without_voids(grid: HeightGrid) -> HeightGrid:
    """Give each void the nearest known height. No plan flies there, but Gazebo needs a number."""
    if not (is_void := np.isnan(grid.z_m)).any():
        return grid
    from scipy.ndimage import distance_transform_edt

    nearest = distance_transform_edt(is_void, return_distances=False, return_indices=True)
    return grid.with_heights(grid.z_m[tuple(nearest)])
