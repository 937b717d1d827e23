"""Put a task on its terrain: the zero of z, the surface, the levels, the pads and the zones."""

from dataclasses import replace

import numpy as np
import shapely

from wsn_mission_planner.model import InputError, Plan, Point
from wsn_mission_planner.model.ground_cover import first_gap, sites_of
from wsn_mission_planner.model.limits import LEGAL_CEILING_M
from wsn_mission_planner.model.terrain import LATE_PAD_SLACK_M, USUAL_ERROR_M, Surface, Terrain
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.planning.terrain.barred_ground import TOO_STEEP, with_barred_ground
from wsn_mission_planner.planning.terrain.levels import NoRoomError, best_surface, with_levels

# Two readings of one raster, through different windows, agree this well where a drone is.
_SAME_SURFACE_M = 0.5
_ADVICE = "use fewer drones or a lower altitude, or raise max_height where that is allowed"


def over_terrain(task: Task, previous: Plan | None = None) -> Task:
    """Return the task with all that its terrain decides. Drones in the air keep their levels."""
    field, settings = task.field, task.settings
    airborne = [state.name for state in task.states if state.position or state.ready_in_s]
    flown = previous.surface if previous else None
    if previous and airborne and (field.terrain is None) != (flown is None):
        raise InputError(f"{airborne[0]} is in the air, so terrain cannot be added or taken away")
    if field.terrain is None:
        return task
    if not all(drone.altitude_m for drone in task.drones):
        raise InputError(
            "with terrain, altitude is the least height over the ground: set it above 0"
        )
    pads = {f"the pad of {drone.name}": drone.pad for drone in task.drones}
    _refuse_gap(field.terrain, sites_of(field, settings) | pads)

    kept_lifts_m = {}
    if previous and flown and airborne:
        surface = _continued(flown, field.terrain, task)
        kept_lifts_m = {d.name: d.lift_m for d in previous.drones if d.name in airborne}
    else:
        zero_m = field.terrain.elevation.at(*(settings.home or field.centre))
        points = np.vstack([task.positions, list(pads.values())])
        (west, south), (east, north) = points.min(axis=0), points.max(axis=0)
        pad_error_m = max(field.terrain.error.at(*pad) for pad in pads.values())
        terrain = replace(field.terrain, zero_m=zero_m, pad_error_m=pad_error_m)
        surface = best_surface(terrain, task.drones, settings, (west, south, east, north))
    drones = tuple(
        replace(drone, pad_z_m=surface.terrain.ground.at(*drone.pad))
        for drone in with_levels(task.drones, surface, settings, kept_lifts_m)
    )
    top = max(drones, key=lambda drone: drone.level_m)
    if (room_m := settings.max_height - top.level_m - surface.tolerance_m) <= 0:
        fault = (
            f"over this terrain {top.name} would fly up to {settings.max_height - room_m:.0f} m "
            f"above the ground, and max_height is {settings.max_height:g} m: {_ADVICE}"
        )
        raise NoRoomError("; ".join([fault, *_rough_pads(surface.terrain)]))
    field = replace(field, terrain=surface.terrain)
    field = with_barred_ground(field, surface, room_m, list(pads.values()))
    task = replace(task, field=field, drones=drones, surface=surface)
    _refuse_barred_pads(task)
    return task


def terrain_warnings(plan: Plan) -> list[str]:
    """Say where the terrain costs room, or that `max_height` is not kept for lack of terrain."""
    limit_m = plan.settings.max_height
    over = [drone for drone in plan.drones if drone.altitude_m > limit_m]
    if over and plan.surface is None and limit_m != LEGAL_CEILING_M:
        return [
            f"{over[0].name} flies at {over[0].altitude_m:g} m, over max_height {limit_m:g} m, "
            "which is kept only with --terrain: lower the altitude, or use fewer drones"
        ]
    warnings = _rough_pads(plan.surface.terrain) if plan.surface else []
    if count := sum(zone.name.startswith(TOO_STEEP) for zone in plan.field.zones):
        warnings.append(
            f"in {count} places the ground is too steep to clear it within max_height "
            f"{limit_m:g} m, so the drones keep out of them: to open them, {_ADVICE}"
        )
    return warnings


def _rough_pads(terrain: Terrain) -> list[str]:
    if terrain.pad_error_m <= USUAL_ERROR_M:
        return []
    return [
        f"the ground at a pad is uncertain by {terrain.pad_error_m:.0f} m, which every height "
        "allows for: from flatter ground the drones could fly lower"
    ]


def _refuse_gap(terrain: Terrain, sites: dict[str, Point]) -> None:
    if gap := first_gap(terrain.elevation, sites):
        what, (x, y) = gap
        raise InputError(f"the terrain has no height {what} (x {x:,.0f} m, y {y:,.0f} m)")


def _continued(flown: Surface, terrain: Terrain, task: Task) -> Surface:
    """Return the surface that is being flown, over the terrain as it is now."""
    terrain = replace(terrain, zero_m=flown.terrain.zero_m, pad_error_m=flown.terrain.pad_error_m)
    for drone in task.drones:
        if terrain.error.at(*drone.pad) > terrain.pad_error_m + LATE_PAD_SLACK_M:
            raise InputError(
                f"drones are in the air, and the pad of {drone.name} is on rougher ground than "
                "their heights allow for"
            )
    if task.settings.drone_position_error > flown.margin_m:
        raise InputError("drones are in the air over terrain, so drone_position_error cannot grow")
    if terrain == flown.terrain:
        return flown
    surface = replace(flown, terrain=terrain)
    for state in task.states:
        if state.position and not (
            abs(surface.grid.at(*state.position) - flown.grid.at(*state.position))
            <= _SAME_SURFACE_M
        ):
            raise InputError(f"{state.name} is in the air, so the terrain under it cannot change")
    return surface


def _refuse_barred_pads(task: Task) -> None:
    assert task.surface is not None
    steep = [zone.polygon for zone in task.field.zones if zone.name.startswith(TOO_STEEP)]
    for drone in task.drones:
        if np.isnan(task.surface.grid.at(*drone.pad)):
            raise InputError(f"the pad of {drone.name} is at the very edge of the terrain")
        if (
            steep
            and shapely.dwithin(steep, shapely.Point(drone.pad), task.settings.clearance).any()
        ):
            raise NoRoomError(
                f"the ground round the pad of {drone.name} is too steep to clear it within "
                f"max_height {task.settings.max_height:g} m: move the home, or {_ADVICE}"
            )
