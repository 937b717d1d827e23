"""Say why no drone can serve a sensor."""

from collections.abc import Mapping

import numpy as np
import shapely

from wsn_mission_planner.model import Unserved, Zone
from wsn_mission_planner.placement.coverage import Floats
from wsn_mission_planner.planning.airspace.heights import OUTSIDE, barring_zones, outside
from wsn_mission_planner.planning.airspace.outlines import Shapes
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.kernels.state.records import BEYOND_BATTERY


def explain(task: Task, outcomes: Mapping[int, int]) -> tuple[Unserved, ...]:
    """Return the sensors that the search left out, each with its reason, in the field's order."""
    # The zones that bar some drone or block the radio, if any sensor needs a reason.
    altitudes_m = {drone.altitude_m for drone in task.flyers if outcomes}
    barring = (
        zone for each in altitudes_m for zone in barring_zones(task.field, task.settings, each)
    )
    zones = list({id(zone): zone for zone in (*task.obstacles.zones, *barring)}.values())
    zones += outside(task.field)
    polygons = np.array([zone.polygon for zone in zones], object)
    return tuple(
        Unserved(
            task.field.sensors[sensor].id, _reason(task, sensor, outcomes[sensor], zones, polygons)
        )
        for sensor in sorted(outcomes)
    )


def _reason(task: Task, sensor: int, outcome: int, zones: list[Zone], polygons: Shapes) -> str:
    range_m, error_m = task.ranges_m[sensor], task.errors_m[sensor]
    if not task.flyers:
        return "no drone is available"
    if error_m > range_m:
        whose = "its and the drone's" if task.settings.drone_position_error else "its"
        return f"{whose} position error of {error_m:g} m is more than its range of {range_m:g} m"
    if task.best_reaches_m[sensor] < 0:
        lowest_m = min(drone.level_m for drone in task.flyers) + task.sight.depths_m[sensor].round()
        return (
            f"from an altitude of {lowest_m:g} m, its slant range of {range_m:g} m leaves no reach"
        )
    if outcome == BEYOND_BATTERY:
        return "no drone can reach it, read it and return within its endurance or battery"
    if not len(polygons):
        return "it can be read only from above the pad of a higher drone"
    return _zone_reason(
        task, sensor, zones, shapely.distance(polygons, shapely.Point(task.positions[sensor]))
    )


def _zone_reason(task: Task, sensor: int, zones: list[Zone], distances_m: Floats) -> str:
    if task.obstacles.is_indoors[sensor]:
        around = [zone for zone, apart_m in zip(zones, distances_m, strict=True) if apart_m == 0]
        name = next(zone.name for zone in around if zone.height_m is not None)
        return f"it is inside the obstacle {name!r}, which blocks its radio"
    name = zones[int(distances_m.argmin())].name
    if name == OUTSIDE:
        is_farm = bool(task.field.keep_in)
        limit = "the keep-in boundary" if is_farm else "the area whose zones and ground are known"
        return f"it is out of range or out of sight from anywhere within {limit}"
    if distances_m.min() == 0:
        return f"it lies in the zone {name!r}, out of range of any place that a drone may fly"
    return f"the zone {name!r} keeps the drones from wherever it is in range and in sight"
