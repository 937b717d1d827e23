"""The part of the ground that a map shows."""

from typing import NamedTuple

import numpy as np

from wsn_mission_planner.model import Plan

_LEAST_SPAN_M = 10.0
_MARGIN = 0.03
_WIDEST_BOUNDARY = 2.0  # times the mission's width; a wider one is cut off


class Extent(NamedTuple):
    """A rectangle in local metres."""

    west: float
    south: float
    east: float
    north: float

    @property
    def width_m(self) -> float:
        """From west to east."""
        return self.east - self.west

    @property
    def height_m(self) -> float:
        """From south to north."""
        return self.north - self.south

    def widened_to(self, aspect: float) -> "Extent":
        """Return the least extent about the same centre whose width over height is `aspect`."""
        dx = max(0.0, self.height_m * aspect - self.width_m) / 2
        dy = max(0.0, self.width_m / aspect - self.height_m) / 2
        return Extent(self.west - dx, self.south - dy, self.east + dx, self.north + dy)


def extent_of(plan: Plan) -> Extent:
    """Return what holds the sensors, pads and paths. A far zone or a vast range is cut off."""
    sensors = plan.field.sensors
    points = np.array(
        [(sensor.x, sensor.y) for sensor in sensors]
        + [drone.pad for drone in plan.drones]
        + [point for route in plan.routes for point in route.path]
    )
    bounded = np.vstack([points, *(area.outline for area in plan.field.keep_in)])
    if np.ptp(bounded, axis=0).max() <= _WIDEST_BOUNDARY * np.ptp(points, axis=0).max():
        points = bounded
    low, high = points.min(axis=0), points.max(axis=0)
    span_m = max(float((high - low).max()), _LEAST_SPAN_M)
    range_m = max((sensor.range_m or 0.0 for sensor in sensors), default=0.0)
    margin_m = min(range_m, max(0.1 * span_m, _LEAST_SPAN_M)) + _MARGIN * span_m
    return Extent(*(low - margin_m).tolist(), *(high + margin_m).tolist())
