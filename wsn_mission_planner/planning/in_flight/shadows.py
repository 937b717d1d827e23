"""Where, within a sensor's reach, an obstacle or the ground hides it from a drone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from wsn_mission_planner.model import Drone
from wsn_mission_planner.planning.airspace.outlines import polygons_of, rings_of
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.problem import Floats, Indices

_WALL_MARGIN_M = 0.01
# The ground's shadows are found by trying a lattice of places, as shares of the reach.
_STEP = 0.2
_LATTICE = np.array(
    [
        (_STEP * (column + row % 2 / 2), _STEP * row * math.sqrt(3) / 2)
        for row in range(-6, 7)
        for column in range(-6, 7)
    ]
)
_LATTICE = _LATTICE[np.hypot(*_LATTICE.T) <= 1 + _STEP / 2]
_LATTICE /= np.maximum(1, np.hypot(*_LATTICE.T))[:, None]
_SENSORS_AT_ONCE = 1_000
_SAMPLES_OF_A_WINDOW = 40
_ROUNDING_M = 1e-5


@dataclass(frozen=True)
class Shadow:
    """One sensor's shadows, for a drone that is `height_m` above its horizon.

    The `lines`, as (n, 2 ends, 2), include the edges of the obstacles' shadows. The ground hides
    the sensor from the `points`, and perhaps from places up to `step_m` around them.
    """

    height_m: float
    lines: Floats
    points: Floats
    step_m: float

    def room_m(self, places: Floats) -> Floats:
        """Return how far each place that is in sight is from any shadow."""
        offsets, steps = places[:, None] - self.lines[:, 0], self.lines[:, 1] - self.lines[:, 0]
        along = np.clip((offsets * steps).sum(axis=2) / ((steps**2).sum(axis=1) + 1e-300), 0, 1)
        to_lines_m = np.linalg.norm(offsets - along[..., None] * steps, axis=2) - _WALL_MARGIN_M
        to_points_m = np.linalg.norm(places[:, None] - self.points, axis=2) - self.step_m
        room_m: Floats = np.hstack([to_lines_m, to_points_m]).min(axis=1, initial=np.inf)
        return room_m


class Shadows:
    """The shadows around a task's sensors."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._obstacles: dict[int, list[int]] = {}
        if task.obstacles.zones:
            tree, points = shapely.STRtree(task.obstacles.shapes), shapely.points(task.positions)
            for sensor, obstacle in tree.query(points, "dwithin", task.ranges_m).T.tolist():
                self._obstacles.setdefault(sensor, []).append(obstacle)

    def around(
        self, sensors: list[int], reaches_m: Floats, drone: Drone
    ) -> Iterator[Shadow | None]:
        """Yield each sensor's shadows for a drone, or None if it has none for any drone."""
        task = self._task
        if task.surface is None:
            for sensor in sensors:
                lines = self._lines(sensor, drone.level_m) if sensor in self._obstacles else None
                yield None if lines is None else Shadow(drone.level_m, lines, np.empty((0, 2)), 0.0)
            return
        lowest_m = min(each.level_m for each in task.flyers)
        for first in range(0, len(sensors), _SENSORS_AT_ONCE):
            some, reach_m = (
                np.array(all_[first:][:_SENSORS_AT_ONCE]) for all_ in (sensors, reaches_m)
            )
            places = task.positions[some, None] + reach_m[:, None, None] * _LATTICE
            least_m, most_m = levels_m(task, np.repeat(some, len(_LATTICE)), places.reshape(-1, 2))
            least_m = least_m.reshape(len(some), -1) + task.surface.tolerance_m
            most_m = most_m.reshape(len(some), -1) - task.surface.tolerance_m
            is_hidden = (drone.level_m < least_m) | (drone.level_m > most_m)
            is_open = (least_m.max(axis=1) <= lowest_m) & (not task.settings.slant_range)
            for row, sensor in enumerate(some.tolist()):
                # Over hills a drone's height above the horizon varies, so no obstacle is seen over.
                lines, hidden = self._lines(sensor, 0.0), places[row, is_hidden[row]]
                is_free = is_open[row] and not len(lines)
                yield None if is_free else Shadow(0.0, lines, hidden, _STEP * reach_m[row])

    def _lines(self, sensor: int, height_m: float) -> Floats:
        task, lines = self._task, [np.empty((0, 2, 2))]
        position, range_m = task.positions[sensor], task.ranges_m[sensor]
        for obstacle in self._obstacles.get(sensor, ()):
            # The line of sight passes the obstacle's top at this share of its length.
            top_m = task.obstacles.heights_m[obstacle]
            share = top_m / height_m if height_m > top_m else 1.0
            for part in polygons_of(task.obstacles.shapes[obstacle]) if share else ():
                for ring in rings_of(part):
                    near = (ring - position) / share
                    far = near * (1 + 2 * range_m / (np.hypot(*near.T)[:, None] + 1e-12))
                    lines += [np.stack([near[:-1], near[1:]], 1), np.stack([near, far], 1)]
        shadows: Floats = np.concatenate(lines) + position
        return shadows


def levels_m(task: Task, sensors: Indices, places: Floats) -> tuple[Floats, Floats]:
    """Return the least level that sees each sensor over the ground, and the most in range."""
    lines, most_m = task.sight.lines(sensors, places), np.full(len(sensors), np.inf)
    least_m = lines.margin_m - lines.over_horizon_m
    if task.settings.slant_range:
        along_m = np.hypot(*(places - task.positions[sensors]).T) + task.errors_m[sensors]
        room_m = np.sqrt(np.maximum(0, task.ranges_m[sensors] ** 2 - along_m**2))
        most_m = room_m - lines.over_sensor_m
        # Down a slope, a drone may also be too far below a sensor.
        under_sensor_m = 2 * task.sight.errors_m[sensors] - lines.over_sensor_m
        least_m = np.maximum(least_m, under_sensor_m - room_m)
    return least_m, most_m


def is_hidden_on_track(
    task: Task, track: Floats, sensors: Indices, windows_s: Floats
) -> NDArray[np.bool_]:
    """Say which readings lose their sensor to the ground, in a gap of the lattice."""
    if task.surface is None or not len(sensors):
        return np.zeros(len(sensors), dtype=bool)
    moments_s = np.linspace(windows_s[:, 0], windows_s[:, 1], _SAMPLES_OF_A_WINDOW, axis=1).ravel()
    x, y, z = (np.interp(moments_s, track[:, 0], axis) for axis in track.T[1:])
    least_m, most_m = levels_m(
        task, np.repeat(sensors, _SAMPLES_OF_A_WINDOW), np.column_stack([x, y])
    )
    level_m = z - task.surface.grid.at(x, y)
    is_hidden = (level_m < least_m - _ROUNDING_M) | (level_m > most_m + _ROUNDING_M)
    return is_hidden.reshape(len(sensors), -1).any(axis=1)  # type: ignore[no-any-return]
