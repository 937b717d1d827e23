"""Where each sensor may be read: a disc in which it is in range, in sight and good enough."""

import math
from collections.abc import Collection

import numpy as np

from wsn_mission_planner.model import Drone, Point
from wsn_mission_planner.model.quality import link_limit, link_rate
from wsn_mission_planner.planning.in_flight.kernels.records import SENSOR
from wsn_mission_planner.planning.in_flight.shadows import Shadow, Shadows
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.kernels.state.records import FAR, Record, Table
from wsn_mission_planner.search.problem import Floats

# Kept between a disc's rim and the edge of the link, as a share of the range.
RIM_SHARE = 0.002
_RATES = 1024
# The refinement sums a link's rate coarsely. This saves most readings a small slowdown afterwards.
_ESTIMATE_SHARE, _MOST_ESTIMATE_S = 0.015, 0.04
# Where another centre is tried, as shares of the reach from the sensor.
_CENTRES = np.array(
    [
        (share * math.cos(turn * math.tau / 12), share * math.sin(turn * math.tau / 12))
        for share in (0.25, 0.5, 0.75)
        for turn in range(12)
    ]
)
# A metre of radius is worth a detour of so many metres.
_DETOUR_PER_RADIUS = 3.0


def rate_table(task: Task) -> Floats:
    """Return the link's rate at even steps of the square of distance over range."""
    ratios = np.sqrt(np.linspace(0, 1, _RATES)).tolist()
    return np.array([link_rate(ratio, task.settings, any_quality=True) for ratio in ratios])


def needs_s(task: Task) -> Floats:
    """Return the reading that each window must give."""
    return task.read_times_s + task.settings.reading_margin


def open_discs_m(task: Task) -> Floats:
    """Return each sensor's reach over open, level ground."""
    good_m = link_limit(task.settings) * task.ranges_m - task.settings.drone_position_error
    reaches_m = np.minimum(good_m, task.ranges_m - task.errors_m) - RIM_SHARE * task.ranges_m
    return np.maximum(0.0, reaches_m)


class Discs:
    """The sensors' table. A sensor that cannot use its usual disc gets one of its own.

    Those that are `hovered` are read only from their stop.
    """

    def __init__(self, task: Task, hovered: Collection[int]) -> None:
        self._task, self._hovered, self.table = task, hovered, _sensor_table(task)
        self._shadows = Shadows(task)

    def places_for(self, sensors: list[int], drone: Drone, stops: list[Point]) -> list[Point]:
        """Return a place in each sensor's disc, near a stop from which this drone can read it."""
        rows, level_m = self.table[sensors], drone.level_m
        reaches_m = rows["disc_m"]
        if self._task.settings.slant_range and self._task.surface is None:
            slant_m = np.sqrt(np.maximum(0, rows["range_m"] ** 2 - level_m**2)) - rows["error_m"]
            reaches_m = np.minimum(reaches_m, slant_m)
        places = []
        shadows = self._shadows.around(sensors, reaches_m, drone)
        for sensor, stop, reach_m, shadow in zip(
            sensors, stops, reaches_m.tolist(), shadows, strict=True
        ):
            row, place = self.table[sensor], None
            if shadow:  # a higher drone sees all that this one does
                row["lowest_m"] = level_m
                row["highest_m"] = level_m if self._task.settings.slant_range else FAR
                row["disc_m"] = reach_m
            if reach_m >= 0 and sensor not in self._hovered:
                is_open = (
                    shadow is None or shadow.room_m(self._task.positions[[sensor]])[0] >= reach_m
                )
                if is_open:
                    place = self._within_reach(row, drone, stop, reach_m)
                elif shadow:
                    place = self._beside(shadow, sensor, drone, stop, reach_m)
            if place is None:
                row["disc_x"], row["disc_y"], row["disc_m"] = *stop, 0.0
                row["lowest_m"] = row["highest_m"] = level_m
            places.append(place or stop)
        return places

    def _within_reach(self, row: Record, drone: Drone, stop: Point, reach_m: float) -> Point | None:
        x, y = float(row["x"]), float(row["y"])
        if (apart_m := math.dist(stop, (x, y))) <= reach_m:
            return stop
        share = reach_m / apart_m * (1 - 1e-9)
        nearer = (x + share * (stop[0] - x), y + share * (stop[1] - y))
        return nearer if self._task.airspace(drone).is_clear([stop, nearer]) else None

    def _beside(
        self, shadow: Shadow, sensor: int, drone: Drone, stop: Point, reach_m: float
    ) -> Point | None:
        """Give a sensor the widest disc that is in sight, and not far from the stop."""
        task, position = self._task, self._task.positions[sensor]
        centres = np.vstack([stop, position, position + reach_m * _CENTRES])
        radii_m = np.minimum(shadow.room_m(centres), reach_m - np.hypot(*(centres - position).T))
        lowest_m = task.obstacles.lowest_altitudes_m(np.tile(position, (len(centres), 1)), centres)
        radii_m[lowest_m > shadow.height_m] = -1.0
        detours_m = np.maximum(0, np.hypot(*(centres - stop).T) - radii_m)
        for best in np.argsort(detours_m / _DETOUR_PER_RADIUS - radii_m).tolist():
            centre, row = (float(centres[best, 0]), float(centres[best, 1])), self.table[sensor]
            place = centre if detours_m[best] else stop
            if radii_m[best] > 0 and task.airspace(drone).is_clear([stop, place]):
                row["disc_x"], row["disc_y"], row["disc_m"] = *centre, radii_m[best]
                return place
        return None


def _sensor_table(task: Task) -> Table:
    table, ranges_m = np.zeros(len(task.positions), SENSOR), task.ranges_m
    table["x"], table["y"] = table["disc_x"], table["disc_y"] = task.positions.T
    table["range_m"], table["per_range"] = ranges_m, 1 / np.where(ranges_m > 0, ranges_m, np.inf)
    table["error_m"], table["disc_m"] = task.errors_m + RIM_SHARE * ranges_m, open_discs_m(task)
    table["need_s"], table["highest_m"] = needs_s(task), FAR
    table["need_s"] += np.minimum(_ESTIMATE_SHARE * table["need_s"], _MOST_ESTIMATE_S)
    return table
