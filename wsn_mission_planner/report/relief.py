"""The ground of a plan over terrain, ready to draw: shaded relief, and each sortie's profile."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.model import Drone, Plan, Route
from wsn_mission_planner.model.height_grid import Floats, HeightGrid
from wsn_mission_planner.model.terrain import Terrain

_MOST_PIXELS_A_SIDE = 700
_LOW, _HIGH = np.array([222, 234, 214]), np.array([250, 240, 222])
_SUN = np.array([-0.5, 0.5, math.sqrt(0.5)])  # in the north-west
_SHADE = 0.42


class Profile(NamedTuple):
    """A sortie along its path. Heights are above the sea, and `stops` are points of the flight."""

    along_m: Floats
    ground_m: Floats
    flight: Floats  # rows of distance and height
    stops: Floats
    least_m: float  # over the ground, between the climb and the landing
    most_m: float


def thinned(grid: HeightGrid) -> HeightGrid:
    """Return a grid with no more nodes than a picture can show."""
    step = min(math.ceil(max(grid.z_m.shape) / _MOST_PIXELS_A_SIDE), min(grid.z_m.shape) - 1)
    return HeightGrid(grid.west_m, grid.south_m, step * grid.spacing_m, grid.z_m[::step, ::step])


def shaded(grid: HeightGrid) -> NDArray[np.uint8]:
    """Return red, green, blue and opacity for each node. Unknown ground is transparent."""
    z_m = grid.z_m
    north, east = np.nan_to_num(np.gradient(z_m, grid.spacing_m))
    light = (_SUN[2] - east * _SUN[0] - north * _SUN[1]) / np.sqrt(1 + east**2 + north**2)
    share = np.nan_to_num((z_m - np.nanmin(z_m)) / (np.nanmax(z_m) - np.nanmin(z_m) + 1e-9))
    colour = (_LOW + share[..., None] * (_HIGH - _LOW)) * (1 + _SHADE * (light - 0.85))[..., None]
    return np.dstack([colour.clip(0, 255), 255 * np.isfinite(z_m)]).astype(np.uint8)


def pixel_bounds(grid: HeightGrid) -> tuple[float, float, float, float]:
    """Return the west, east, south and north edges of a picture with one pixel for each node."""
    (west, south, east, north), half_m = grid.bounds, grid.spacing_m / 2
    return west - half_m, east + half_m, south - half_m, north + half_m


def profile_of(terrain: Terrain, route: Route) -> Profile:
    """Return a sortie's profile."""
    corners = np.add([waypoint[:3] for waypoint in route.waypoints], (0, 0, terrain.zero_m))
    corners_m = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(corners[:, :2], axis=0).T))])
    along_m, ground_m = terrain.elevation.profile(corners)
    over_m = np.interp(along_m, corners_m, corners[:, 2]) - ground_m
    level = np.column_stack([corners_m, corners[:, 2]])
    take_off = np.empty((0, 2)) if route.airborne else [(0.0, ground_m[0])]
    return Profile(
        along_m,
        ground_m,
        np.vstack([take_off, level, [(corners_m[-1], ground_m[-1])]]),
        level[[waypoint.halts for waypoint in route.waypoints]],
        float(over_m.min()),
        float(over_m.max()),
    )


def level_text(plan: Plan, drone: Drone, routes: tuple[Route, ...] | None = None) -> str:
    """Return a drone's altitude; over terrain, the least and greatest height of its sorties."""
    if (terrain := plan.field.terrain) is None:
        return f"{drone.altitude_m:g} m"
    profiles = [profile_of(terrain, route) for route in routes or plan.routes_of(drone.name)]
    if not profiles:
        return ""
    return f"{min(p.least_m for p in profiles):.0f}–{max(p.most_m for p in profiles):.0f} m"
