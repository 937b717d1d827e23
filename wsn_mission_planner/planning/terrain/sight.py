"""The heights at which sensors and drones meet over hills, and whether they see each other."""

from typing import NamedTuple

import numpy as np

from wsn_mission_planner.model.height_grid import Floats
from wsn_mission_planner.model.terrain import Surface
from wsn_mission_planner.search.problem import Indices
from wsn_mission_planner.search.relief_tables import horizons_m, relief_of


class Lines(NamedTuple):
    """One entry for each sensor and place. Add a drone's level to the first two.

    `over_sensor_m` is then its greatest height above the sensor, and `over_horizon_m` that above
    the sensor's horizon, which must be at least `margin_m`. Over unknown ground neither holds.
    """

    over_sensor_m: Floats
    over_horizon_m: Floats
    margin_m: Floats


class Sight:
    """The sensors on their ground. On a plain, without a surface, every height here is 0."""

    def __init__(self, surface: Surface | None, positions: Floats, lowest_level_m: float) -> None:
        self._surface, self._positions = surface, positions
        self.relief = relief_of(surface, lowest_level_m)
        self.z_m: Floats = np.zeros(len(positions))
        self.errors_m = self.low_z_m = self.depths_m = self.z_m
        if surface:
            x, y = positions[:, 0], positions[:, 1]
            self.z_m = surface.terrain.ground.at(x, y)
            self.errors_m = surface.terrain.ground_error.at(x, y)
            self.low_z_m = self.z_m - self.errors_m
            self.depths_m = np.nan_to_num(surface.grid.at(x, y) - self.low_z_m)

    def lines(self, sensors: Indices, places: Floats) -> Lines:
        """Return how each of some sensors stands to the surface over its place."""
        if self._surface is None:
            return Lines(*np.zeros((3, len(sensors))))
        z_m = self._surface.grid.at(places[:, 0], places[:, 1])
        horizon_m, margin_m = horizons_m(self.relief, self._positions[sensors], places)
        return Lines(
            np.nan_to_num(z_m - self.low_z_m[sensors], nan=1e30),
            np.nan_to_num(z_m - self.z_m[sensors] - horizon_m, nan=-1e30),
            margin_m,
        )
