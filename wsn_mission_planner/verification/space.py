"""Verify the air: legs clear of zones and of higher drones' pads, links clear of obstacles."""

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.model import Plan, PlanError
from wsn_mission_planner.model.limits import COLUMN_RADIUS_M, COLUMN_SHARE
from wsn_mission_planner.verification.figures import TOLERANCE, Floats
from wsn_mission_planner.verification.links import Links

_Rows = NDArray[np.intp]


class _Segments:
    """Straight lines, as an array (n, 2 ends, 2), with their boxes for a quick first test."""

    def __init__(self, ends: Floats) -> None:
        self.ends = ends
        self._west, self._south = ends.min(axis=1).T.copy()
        self._east, self._north = ends.max(axis=1).T.copy()

    def touching_box(self, west: float, south: float, east: float, north: float) -> _Rows:
        across = (self._west <= east) & (self._east >= west)
        return np.flatnonzero(across & (self._south <= north) & (self._north >= south))


def verify_space(plan: Plan, links: Links) -> None:
    """Raise `PlanError` for a leg where its drone may not fly, or a link through an obstacle."""
    if plan.routes:
        _verify_legs(plan)
        _verify_lines_of_sight(plan, links)
    if plan.field.has_zones:
        from wsn_mission_planner.verification.zones import verify_climbs

        verify_climbs(plan)


def _verify_legs(plan: Plan) -> None:
    number = {drone.name: index for index, drone in enumerate(plan.drones)}
    paths = [np.array(route.path, float) for route in plan.routes]
    if plan.surface:
        paths = list(map(straightened, paths))
    ends = np.concatenate([np.stack([path[:-1], path[1:]], axis=1) for path in paths])
    counts = np.array([len(path) - 1 for path in paths])
    drones = np.repeat([number[route.drone] for route in plan.routes], counts)

    # A drone that is caught inside a zone or a column may leave by its first leg.
    firsts = (np.cumsum(counts) - counts)[[route.airborne for route in plan.routes]]
    caught = _trespasses(plan, ends[firsts][:, [0, 0]], drones[firsts])
    escapes = {int(firsts[row]) for row in caught}

    for row, what in _trespasses(plan, ends, drones).items():
        if row not in escapes:
            start, end = (f"{x:.1f},{y:.1f}" for x, y in ends[row])
            name = plan.drones[drones[row]].name
            raise PlanError(f"{name} flies {what}, on the leg from {start} to {end}")


def straightened(path: Floats) -> Floats:
    """Return a path less the points at which only its slope changes."""
    into, out = path[1:-1] - path[:-2], path[2:] - path[1:-1]
    # By the angle, since either of two stops at one corner is near the line of its neighbours.
    across = into[:, 0] * out[:, 1] - into[:, 1] * out[:, 0]
    is_straight = np.abs(across) < 1e-9 * (into * out).sum(axis=1)
    corners: Floats = path[~np.pad(is_straight, 1)]
    return corners


def _trespasses(plan: Plan, ends: Floats, drones: _Rows) -> dict[int, str]:
    """Return what is wrong with each leg that is where its drone may not be."""
    if not len(ends):
        return {}
    found = _into_columns(plan, _Segments(ends), drones)
    if plan.field.has_zones:
        from wsn_mission_planner.verification.zones import zone_trespasses  # loads Shapely

        found |= zone_trespasses(plan, ends, drones)
    return found


def _into_columns(plan: Plan, legs: _Segments, drones: _Rows) -> dict[int, str]:
    pads = np.array([drone.pad for drone in plan.drones], float)
    altitudes = np.array([drone.altitude_m for drone in plan.drones])
    radius_m, found = _column_radius_m(plan, pads), {}
    for higher, pad in zip(plan.drones, pads, strict=True):
        apart = np.hypot(*(pads - pad).T) >= 2 * COLUMN_RADIUS_M
        bound_by_it = apart & (altitudes < higher.altitude_m)
        rows = legs.touching_box(*(pad - radius_m), *(pad + radius_m))
        rows = rows[bound_by_it[drones[rows]]]
        close = _distances_to(pad, legs.ends[rows]) < radius_m - TOLERANCE
        what = f"within {radius_m:.3g} m of where {higher.name} climbs"
        found.update(dict.fromkeys(rows[close].tolist(), what))
    return found


def _column_radius_m(plan: Plan, pads: Floats) -> float:
    apart_m = np.linalg.norm(pads[:, None] - pads, axis=2)[np.triu_indices(len(pads), 1)]
    wanted_m = COLUMN_RADIUS_M + 2 * max(drone.position_error_m for drone in plan.drones)
    return max(COLUMN_RADIUS_M, min(wanted_m, COLUMN_SHARE * float(apart_m.min(initial=np.inf))))


def _distances_to(point: Floats, ends: Floats) -> Floats:
    start, step = ends[:, 0] - point, ends[:, 1] - ends[:, 0]
    along = np.nan_to_num(-(start * step).sum(axis=1) / (step * step).sum(axis=1))
    distances: Floats = np.hypot(*(start + np.clip(along, 0, 1)[:, None] * step).T)
    return distances


def _verify_lines_of_sight(plan: Plan, links: Links) -> None:
    obstacles = [(zone, zone.height_m) for zone in plan.field.zones if zone.height_m is not None]
    if not obstacles:
        return
    import shapely

    from wsn_mission_planner.verification.zones import too_near

    whole = _Segments(np.stack([links.sensor_xy, links.drone_xy], axis=1))
    for obstacle, height_m in obstacles:
        rows = whole.touching_box(*obstacle.polygon.bounds)
        if height_m == 0:
            rows = rows[links.sight_m[rows] == 0]
        if not len(rows):
            continue
        # The line rises evenly from the sensor, so this share of it is below the obstacle's top.
        altitude_m = links.sight_m[rows]
        share = np.where(altitude_m > height_m, height_m / altitude_m, 1.0)[:, None]
        sensor, drone = links.sensor_xy[rows], links.drone_xy[rows]
        low = shapely.linestrings(np.stack([sensor, sensor + share * (drone - sensor)], axis=1))
        for row in rows[too_near([obstacle], low, 0.0)]:
            raise PlanError(
                f"obstacle {obstacle.name!r} blocks the link from stop "
                f"{plan.stops[links.stop[row]].id!r} to sensor {links.sensors[row].id!r}"
            )
