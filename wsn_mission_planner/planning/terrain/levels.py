"""Choose the surface that flight levels are measured from, and spread the levels over it.

A steep surface stays near the ground, but its levels must be further apart. A wide tolerance saves
waypoints, and needs room too. All of it must fit between `altitude` and `max_height`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wsn_mission_planner.model import Drone, InputError, Settings
from wsn_mission_planner.model.height_grid import Bounds, Floats
from wsn_mission_planner.model.limits import SEPARATION_M
from wsn_mission_planner.model.terrain import Surface, Terrain

_SLOPES = (0.1, 0.2, 0.33, 0.5, 0.75, 1.0, 1.5, 2.5)
_TOLERANCES_M = (4.0, 2.0, 1.0)
# Where some ground must be barred anyway, a little more of it is worth far fewer waypoints.
_NEARLY_AS_LITTLE = 1.25


class NoRoomError(InputError):
    """The fleet's levels do not fit under `max_height`, though a smaller fleet's might."""


def best_surface(
    terrain: Terrain, drones: Sequence[Drone], settings: Settings, bounds: Bounds
) -> Surface:
    """Return the surface that bars least of a box; then the most tolerant; then the lowest."""
    nodes, ranked = terrain.elevation.nodes_round(bounds), []
    for slope in _SLOPES:
        surface = Surface(terrain, slope, _TOLERANCES_M[0], settings.drone_position_error)
        over_m = heights_over_ground_m(surface)[nodes]
        over_m = over_m[np.isfinite(over_m)]
        for tolerance_m in _TOLERANCES_M:
            levelled = with_levels(drones, replace(surface, tolerance_m=tolerance_m), settings)
            levels_m = [drone.level_m for drone in levelled]
            room_m = settings.max_height - max(levels_m) - tolerance_m
            barred = int((over_m > room_m).sum())
            mean_m = (over_m.mean() if len(over_m) else 0.0) + np.mean(levels_m)
            ranked.append((barred, (max(0, -room_m), -tolerance_m, mean_m, slope)))
    enough = _NEARLY_AS_LITTLE * min(barred for barred, _ in ranked)
    _, tolerance_m, _, slope = min(rank for barred, rank in ranked if barred <= enough)
    return Surface(terrain, slope, -tolerance_m, settings.drone_position_error)


def heights_over_ground_m(surface: Surface) -> Floats:
    """Return the most that the surface is above the ground, at each node."""
    terrain = surface.terrain
    return surface.grid.z_m - terrain.ground.z_m + terrain.ground_error.z_m


def level_gap_m(surface: Surface, settings: Settings) -> float:
    """Return the height between levels that keeps drones as far apart as on a plain.

    On a slope, the shortest way between two levels is less than their height apart, and a drone
    that is off to one side is off its level too. Each counts its height from its own pad.
    """
    steepest = surface.slope * math.sqrt(2)
    on_slope_m = SEPARATION_M * (math.hypot(1, steepest) - 1) + 2 * surface.margin_m * steepest
    off_level_m = surface.tolerance_m + surface.terrain.pad_error_m
    return settings.level_spacing + 2 * off_level_m + on_slope_m


def with_levels(
    drones: Sequence[Drone],
    surface: Surface,
    settings: Settings,
    kept_lifts_m: Mapping[str, float] | None = None,
) -> tuple[Drone, ...]:
    """Return the drones lifted to their levels, in the order of their altitudes.

    Drones that the user put on one level stay on one. Those in `kept_lifts_m` do not move.
    """
    gap_m, lifts_m, below = level_gap_m(surface, settings), {}, None
    for drone in sorted(drones, key=lambda each: each.altitude_m):
        lift_m = surface.tolerance_m
        if below is not None:
            apart_m = drone.altitude_m - below.altitude_m
            wanted_m = gap_m if apart_m >= SEPARATION_M else apart_m
            lift_m = max(lift_m, lifts_m[below.name] + wanted_m - apart_m)
        kept_m = (kept_lifts_m or {}).get(drone.name, lift_m)
        if kept_m < lift_m - 1e-6:
            raise InputError(f"{drone.name} is in the air, and leaves no room for a level below it")
        lifts_m[drone.name], below = kept_m, drone
    return tuple(replace(drone, lift_m=lifts_m[drone.name]) for drone in drones)
