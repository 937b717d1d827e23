"""Verify that flights keep out of zones and inside the boundary, with arithmetic of its own."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from wsn_mission_planner.model import Drone, Plan, PlanError, Zone
from wsn_mission_planner.verification.figures import TOLERANCE, Floats

_LOWEST_LAND_M, _HIGHEST_LAND_M = -450.0, 8_850.0
_Mask = NDArray[np.bool_]


def zone_trespasses(plan: Plan, ends: Floats, drones: NDArray[np.intp]) -> dict[int, str]:
    """Return what is wrong with each level leg that is in a zone or outside the boundary."""
    spans_m = [_span_m(plan, zone) for zone in plan.field.zones]
    barred_alike: dict[tuple[int, ...], list[int]] = {}
    for index, drone in enumerate(plan.drones):
        met = _met(spans_m, drone.altitude_m, _highest_m(plan, drone))
        barred_alike.setdefault(met, []).append(index)
    barred_alike.pop((), None)

    lines = shapely.linestrings(ends)
    found = _beyond_limits(plan, lines)
    for indices, members in barred_alike.items():
        rows = np.flatnonzero(np.isin(drones, members))
        zones = [plan.field.zones[k] for k in indices]
        hit = too_near(zones, lines[rows], plan.settings.clearance)
        # At most one leg a drone is an escape, so these hold a true fault if there is one.
        for row in rows[hit][: len(members) + 1]:
            found[int(row)] = _into(plan, zones, lines[row])
    return found


def verify_climbs(plan: Plan) -> None:
    """Raise `PlanError` if a drone climbs or descends through a zone, or above the boundary."""
    spans_m = [_span_m(plan, zone) for zone in plan.field.zones]
    flying = {route.drone for route in plan.routes}
    for drone in (drone for drone in plan.drones if drone.name in flying):
        top_m, pad = _highest_m(plan, drone), shapely.Point(drone.pad)
        reach_m = plan.settings.clearance
        zones = [plan.field.zones[k] for k in _met(spans_m, 0.0, top_m)]
        near = shapely.dwithin([zone.polygon for zone in zones], pad, reach_m)
        zones = [zone for zone, is_near in zip(zones, near, strict=True) if is_near]
        if zones and too_near(zones, [pad], reach_m).any():
            raise PlanError(f"{drone.name} climbs {_into(plan, zones, pad)}")
        for area in plan.field.keep_in:
            if area.ceiling_m is not None and top_m + reach_m > area.ceiling_m + TOLERANCE:
                raise PlanError(f"{drone.name} flies above the ceiling of {area.name!r}")


def _span_m(plan: Plan, zone: Zone) -> tuple[float, float]:
    """Return the heights above the ground that a zone and its clearance may take up."""
    clearance_m = plan.settings.clearance
    lowest_m, highest_m = _LOWEST_LAND_M, _HIGHEST_LAND_M
    if plan.field.terrain and (zone.floor_above_sea or zone.ceiling_above_sea):
        lowest_m, highest_m = plan.field.terrain.elevation_range_m(zone.polygon.bounds)
    elif plan.settings.highest_ground is not None:
        highest_m = plan.settings.highest_ground
    floor_m = zone.floor_m - (highest_m if zone.floor_above_sea else 0.0)
    top_m = math.inf if zone.height_m is None else zone.height_m
    if zone.ceiling_m is not None:
        top_m = zone.ceiling_m - (lowest_m if zone.ceiling_above_sea else 0.0)
    return floor_m - clearance_m, top_m + clearance_m


def _highest_m(plan: Plan, drone: Drone) -> float:
    """Over terrain a drone is anywhere from its altitude to `max_height` above the ground."""
    return max(drone.altitude_m, plan.settings.max_height if plan.field.terrain else 0.0)


def _met(spans_m: Sequence[tuple[float, float]], low_m: float, high_m: float) -> tuple[int, ...]:
    return tuple(k for k, (floor, top) in enumerate(spans_m) if not (high_m < floor or low_m > top))


def _beyond_limits(plan: Plan, lines: Any) -> dict[int, str]:
    field, clearance_m = plan.field, plan.settings.clearance
    limits = {
        "the area whose zones were read": [shapely.Polygon(field.zone_window or None)],
        "the keep-in boundary": [area.polygon for area in field.keep_in],
    }
    found: dict[int, str] = {}
    for name, polygons in limits.items():
        if (allowed := shapely.union_all(polygons)).is_empty:
            continue
        near = shapely.dwithin(allowed.boundary, lines, clearance_m - TOLERANCE)
        beyond = ~shapely.covers(allowed.buffer(TOLERANCE, quad_segs=2), lines)
        for rows, what in ((near, f"within {clearance_m:g} m of"), (beyond, "outside")):
            found |= dict.fromkeys(np.flatnonzero(rows).tolist(), f"{what} {name}")
    return found


def too_near(zones: Sequence[Zone], lines: Any, clearance_m: float) -> _Mask:
    """Say which lines come within the clearance, or with none, enter the zones' interior."""
    area = shapely.union_all([zone.polygon for zone in zones])  # no gap between zones that touch
    if clearance_m > TOLERANCE:
        shapely.prepare(area)
        return np.asarray(shapely.dwithin(area, lines, clearance_m - TOLERANCE))
    interior = area.buffer(-TOLERANCE, quad_segs=2)
    shapely.prepare(interior)
    return np.asarray(shapely.intersects(interior, lines))


def _into(plan: Plan, zones: Sequence[Zone], shape: Any) -> str:
    def rank(zone: Zone) -> tuple[float, bool]:
        return zone.polygon.distance(shape), zone.polygon.touches(shape)

    clearance_m = plan.settings.clearance
    near = f"within {clearance_m:g} m of" if clearance_m else "into"
    return f"{near} zone {min(zones, key=rank).name!r}"
