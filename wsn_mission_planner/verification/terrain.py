"""Verify a plan over terrain: heights above the ground, the room between levels, and ridges.

The surface is not trusted. Its slope is measured here, and the ground is checked without it.
"""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.model import Drone, Plan, PlanError, Route
from wsn_mission_planner.model.height_grid import HeightGrid
from wsn_mission_planner.model.limits import SEPARATION_M
from wsn_mission_planner.model.terrain import LATE_PAD_SLACK_M, Surface, Terrain
from wsn_mission_planner.verification.figures import Floats

_SLACK_M = 1e-3
_SAMPLES_PER_CELL = 4
_ANTENNA_M = 0.5
_BEARINGS = np.arange(8) * math.tau / 8
_SAMPLES_AT_ONCE = 1_000_000


def verify_terrain(plan: Plan) -> None:
    """Raise `PlanError` for a drone too near the ground, too high, or too near another's level."""
    terrain, surface = plan.field.terrain, plan.surface
    if terrain is None or surface is None:
        if terrain or surface or any(drone.lift_m or drone.pad_z_m for drone in plan.drones):
            raise PlanError("the plan has heights over terrain, but not all of that terrain")
        return
    if surface.terrain != terrain:
        raise PlanError("the plan's surface is not that of its terrain")
    for drone in plan.drones:
        ground_m = _ground_m(terrain, np.array([drone.pad]))[0]
        if not (abs(ground_m - drone.pad_z_m) <= _SLACK_M and drone.motion):
            raise PlanError(f"the pad of {drone.name} is not on the ground, or it does not climb")
        allowed_m = terrain.pad_error_m + (LATE_PAD_SLACK_M if plan.states else 0) + _SLACK_M
        if _heights_m(terrain.error, np.array([drone.pad]))[0] > allowed_m:
            raise PlanError(f"the plan does not allow for the error at the pad of {drone.name}")
    _verify_room_between_levels(plan, surface)
    drones = {drone.name: drone for drone in plan.drones}
    for route in plan.routes:
        _verify_heights(plan, surface, route, drones[route.drone])


def heights_over_links_m(
    terrain: Terrain, sensors: Floats, drones: Floats
) -> tuple[Floats, Floats]:
    """Return each drone's greatest height above or below its sensor, and that over its horizon.

    `sensors` has x and y, and `drones` also z. A link through a ridge has the second below 0.
    """
    ground_m = _ground_m(terrain, sensors)
    over_sensor_m = np.abs(drones[:, 2] - ground_m) + _errors_m(terrain, sensors)
    steps_m = drones[:, :2] - sensors
    cells = np.hypot(*steps_m.T).max(initial=0.0) / terrain.elevation.spacing_m
    shares = np.linspace(0, 1, 2 + math.ceil(_SAMPLES_PER_CELL * cells))[1:]
    over_horizon_m, at_once = np.empty(len(sensors)), max(1, _SAMPLES_AT_ONCE // len(shares))
    for first in range(0, len(sensors), at_once):
        rows = slice(first, first + at_once)
        places = sensors[rows, None] + shares[:, None] * steps_m[rows, None]
        antenna_m = ground_m[rows, None] + _ANTENNA_M
        line_m = antenna_m + shares * (drones[rows, 2:] - antenna_m)
        under_m = _ground_m(terrain, places.reshape(-1, 2)).reshape(line_m.shape)
        over_horizon_m[rows] = ((line_m - under_m) / shares).min(axis=1)
    return over_sensor_m, over_horizon_m - terrain.pad_error_m


def _heights_m(grid: HeightGrid, places: Floats) -> Floats:
    from scipy.ndimage import map_coordinates  # a flat plan never loads it

    cells = (places[:, 1::-1] - (grid.south_m, grid.west_m)) / grid.spacing_m
    heights_m: Floats = map_coordinates(grid.z_m, cells.T, order=1, cval=np.nan)
    return heights_m


def _ground_m(terrain: Terrain, places: Floats) -> Floats:
    return _heights_m(terrain.elevation, places) - terrain.zero_m


def _errors_m(terrain: Terrain, places: Floats) -> Floats:
    return _heights_m(terrain.error, places) + terrain.pad_error_m


def _verify_room_between_levels(plan: Plan, surface: Surface) -> None:
    grid = surface.grid
    east, north = (np.nan_to_num(np.abs(np.diff(grid.z_m, axis=axis))) for axis in (1, 0))
    rises_m = np.hypot(np.maximum(east[:-1], east[1:]), np.maximum(north[:, :-1], north[:, 1:]))
    steepest = float(rises_m.max()) / grid.spacing_m
    needed_m = SEPARATION_M * math.hypot(1, steepest) + 2 * surface.tolerance_m
    needed_m += 2 * plan.settings.drone_position_error * steepest + 2 * surface.terrain.pad_error_m
    for low, high in itertools.combinations(sorted(plan.drones, key=lambda d: d.altitude_m), 2):
        is_asked = high.altitude_m - low.altitude_m < SEPARATION_M  # `fleet` wants a warning for it
        if not (is_asked or high.level_m - low.level_m >= needed_m - _SLACK_M):
            raise PlanError(
                f"the levels of {low.name} and {high.name} are {high.level_m - low.level_m:.1f} m "
                f"apart, and this terrain needs {needed_m:.1f} m"
            )


def _verify_heights(plan: Plan, surface: Surface, route: Route, drone: Drone) -> None:
    terrain, settings = surface.terrain, plan.settings
    points = _points_along(route, terrain.elevation.spacing_m / _SAMPLES_PER_CELL)

    def refuse(is_right: NDArray[np.bool_], fault: str, heights_m: Floats) -> None:
        for row in np.flatnonzero(~is_right):
            x, y, _ = points[row]
            what = (
                "over unknown ground" if np.isnan(heights_m[row]) else fault.format(heights_m[row])
            )
            raise PlanError(f"{drone.name} flies {what}, at {x:.1f},{y:.1f}")

    error_m = settings.drone_position_error
    sides = error_m * np.column_stack([np.cos(_BEARINGS), np.sin(_BEARINGS)]) if error_m else ()
    for side in ((0.0, 0.0), *sides):
        places = points[:, :2] + side
        least_m = points[:, 2] - _ground_m(terrain, places) - _errors_m(terrain, places)
        fault = f"{{:.1f}} m above the ground, under its altitude of {drone.altitude_m:g} m"
        refuse(least_m >= drone.altitude_m - _SLACK_M, fault, least_m)
    most_m = points[:, 2] - _ground_m(terrain, points) + _errors_m(terrain, points)
    is_low_enough = most_m <= settings.max_height + _SLACK_M
    if route.airborne:  # a drone that a lowered limit finds too high may fly out from there
        is_low_enough[: is_low_enough.argmax()] = True
    fault = f"{{:.1f}} m above the ground, over the max_height of {settings.max_height:g} m"
    refuse(is_low_enough, fault, most_m)
    off_m = points[:, 2] - _heights_m(surface.grid, points) - drone.level_m
    refuse(np.abs(off_m) <= surface.tolerance_m + _SLACK_M, "{:.1f} m off its level", off_m)


def _points_along(route: Route, step_m: float) -> Floats:
    corners = np.array([waypoint[:3] for waypoint in route.waypoints], float)
    corners_m = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(corners[:, :2], axis=0).T))])
    along_m = np.arange(0, corners_m[-1], step_m)
    between = np.column_stack([np.interp(along_m, corners_m, axis) for axis in corners.T])
    order = np.argsort(np.concatenate([corners_m, along_m]), kind="stable")
    return np.vstack([corners, between])[order]
