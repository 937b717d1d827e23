"""Obstacles as the radio meets them."""

from collections.abc import Sequence

import numpy as np
import shapely

from wsn_mission_planner.model import Zone
from wsn_mission_planner.placement.coverage import Floats

_ON_WALL_M = 1e-7
_NOTCH_M = 1e-4


class Obstacles:
    """The zones with a height. A sensor on a wall gets a notch in it, so that it looks outwards."""

    def __init__(self, zones: Sequence[Zone], positions: Floats) -> None:
        self.zones = [zone for zone in zones if zone.height_m is not None]
        self.heights_m = np.array([zone.height_m for zone in self.zones], dtype=float)
        self.shapes = np.array([zone.polygon for zone in self.zones], dtype=object)
        self.is_indoors = np.zeros(len(positions), dtype=bool)
        if not self.zones:
            return
        points = shapely.points(positions)
        tree = shapely.STRtree(points)
        walls, sensors = tree.query(shapely.boundary(self.shapes), "dwithin", _ON_WALL_M)
        for wall, sensor in zip(walls, sensors, strict=True):
            self.shapes[wall] -= points[sensor].buffer(_NOTCH_M, quad_segs=1)
        self.is_indoors[tree.query(self.shapes, "contains")[1]] = True

    def lowest_altitudes_m(self, sensors: Floats, stops: Floats) -> Floats:
        """Return, for each sensor and its stop, the least altitude from which it is heard."""
        lowest_m = np.zeros(len(sensors))
        lengths_m = np.hypot(*(stops - sensors).T)
        apart = np.flatnonzero(lengths_m > 0)
        if not self.zones or not len(apart):
            return lowest_m
        lines = shapely.linestrings(np.stack([sensors[apart], stops[apart]], axis=1))
        line, obstacle = shapely.STRtree(self.shapes).query(lines, "intersects")
        crossings = shapely.intersection(lines[line], self.shapes[obstacle])
        to_wall_m = shapely.distance(shapely.points(sensors[apart[line]]), crossings)
        over_wall_m = self.heights_m[obstacle] * lengths_m[apart[line]] / (to_wall_m + 1e-12)
        np.maximum.at(lowest_m, apart[line], np.nan_to_num(over_wall_m) + 1e-6)
        return lowest_m
