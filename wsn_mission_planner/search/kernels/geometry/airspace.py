"""Where a drone may hover, and what it takes to fly between two points."""

import math

from wsn_mission_planner.search.kernels.geometry.barriers import is_heard, is_inside, way_round_m
from wsn_mission_planner.search.kernels.geometry.outdoors import outdoor_costs
from wsn_mission_planner.search.kernels.geometry.plane import TINY, norm
from wsn_mission_planner.search.kernels.geometry.relief import height_m, horizon_m, sight_margin_m
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.state.records import FAR, NONE, Record, Search


@inlined
def straight_lost_s(drone: Record, length_m: float) -> float:
    """Return what a straight leg loses beyond `rules.stop_s`. A short one loses less."""
    if length_m >= drone.ramps_m:
        return float(drone.leg_s)
    saved_m = (math.sqrt(drone.ramps_m) - math.sqrt(length_m)) ** 2
    return float(drone.leg_s - saved_m * drone.s_per_m)


@inlined
def leg(
    search: Search, drone: Record, ax: float, ay: float, bx: float, by: float
) -> tuple[float, float, float]:
    """Return the distance flown from a to b, the time lost on the way, and the extra joules."""
    if not search.rules.has_plain_legs:
        return _leg_outdoors(search, drone, ax, ay, bx, by)
    length_m = norm(bx - ax, by - ay)
    return length_m, straight_lost_s(drone, length_m), 0.0


@kernel
def _leg_outdoors(
    search: Search, drone: Record, ax: float, ay: float, bx: float, by: float
) -> tuple[float, float, float]:
    rules, run = search.rules, search.run
    if not rules.has_zones:
        length_m = norm(bx - ax, by - ay)
        slowed_s, extra_j = outdoor_costs(search, drone, ax, ay, bx, by)
        return length_m, straight_lost_s(drone, length_m) + slowed_s, extra_j
    length_m, lost_s = _leg_among_zones(search, drone, ax, ay, bx, by)
    if length_m >= FAR or not (rules.has_terrain or rules.has_wind):
        return length_m, lost_s, 0.0
    slowed_s, extra_j = outdoor_costs(search, drone, ax, ay, run.via_x, run.via_y)
    if run.via_x != bx or run.via_y != by:
        x, y = run.last_via_x, run.last_via_y
        between_s, between_j = outdoor_costs(search, drone, run.via_x, run.via_y, x, y)
        last_s, last_j = outdoor_costs(search, drone, x, y, bx, by)
        slowed_s, extra_j = slowed_s + between_s + last_s, extra_j + between_j + last_j
    return length_m, lost_s + slowed_s, extra_j


@inlined
def _leg_among_zones(
    search: Search, drone: Record, ax: float, ay: float, bx: float, by: float
) -> tuple[float, float]:
    """Only a detour's first and last bends are known. Close together, they are one corner."""
    zones, run = search.barriers, search.run
    length_m = way_round_m(zones, run, zones.layers[drone.layer], ax, ay, bx, by)
    lost_s = straight_lost_s(drone, length_m)
    if drone.bend_s == 0.0 or (run.via_x == bx and run.via_y == by):
        return length_m, lost_s
    into, out = (run.via_x - ax, run.via_y - ay), (bx - run.last_via_x, by - run.last_via_y)
    between = (run.last_via_x - run.via_x, run.last_via_y - run.via_y)
    if norm(between[0], between[1]) < 0.5 * drone.ramps_m + TINY:
        return length_m, lost_s + _bend_s(drone, into, out)
    return length_m, lost_s + _bend_s(drone, into, between) + _bend_s(drone, between, out)


@inlined
def _bend_s(drone: Record, into: tuple[float, float], out: tuple[float, float]) -> float:
    """Return the time lost in slowing for a corner and speeding up again."""
    size = norm(into[0], into[1]) * norm(out[0], out[1]) + TINY
    turn = math.sqrt(max(0.0, 2.0 - 2.0 * (into[0] * out[0] + into[1] * out[1]) / size))
    return float(drone.bend_s * max(0.0, 1.0 - drone.free_turn / (turn + TINY)) ** 2)


@inlined
def may_hover(search: Search, drone: Record, first: int, x: float, y: float) -> bool:
    """Whether a drone may hover at x, y, and hears there the members listed from `first`."""
    rules = search.rules
    is_over_pads = rules.columns_west < x < rules.columns_east and (
        rules.columns_south < y < rules.columns_north
    )
    if is_over_pads and _is_in_column(search.columns, rules, drone, x, y):
        return False
    item = search.items[first]
    if not item.lowest_m <= drone.altitude_m <= item.highest_m:
        return False
    return not (rules.has_zones or rules.has_terrain) or _is_clear(search, drone, first, x, y)


@kernel
def _is_in_column(columns: Record, rules: Record, drone: Record, x: float, y: float) -> bool:
    for column in columns:
        is_near = (column.x - x) ** 2 + (column.y - y) ** 2 < rules.column_m**2
        # A drone cannot keep clear of a column that its own pad is in.
        is_own = is_near and norm(column.x - drone.pad.x, column.y - drone.pad.y) < rules.column_m
        if is_near and not is_own and column.altitude_m > drone.altitude_m:
            return True
    return False


@kernel
def _is_clear(search: Search, drone: Record, member: int, x: float, y: float) -> bool:
    zones = search.barriers
    chains = len(zones.chains) // len(zones.layers)
    if search.rules.has_zones:
        search.run.work += 3 + chains // 3
        if is_inside(zones, zones.layers[drone.layer], x, y):
            return False
    while member != NONE:
        search.run.work += 1 + chains // 4
        if not is_in_touch(search, drone, search.items[member], x, y):
            return False
        member = search.members[member].after
    return True


@inlined
def is_in_touch(search: Search, drone: Record, item: Record, x: float, y: float) -> bool:
    """Whether no obstacle or ridge is in a link's way, and no slope takes it out of range."""
    rules, above_m = search.rules, drone.altitude_m
    if rules.has_terrain and not item.is_pinned:
        above_m = _above_horizon_m(search, drone, item, x, y)
        if above_m < 0.0:
            return False
    return not rules.has_zones or is_heard(search.barriers, item, x, y, above_m)


@kernel
def _above_horizon_m(search: Search, drone: Record, item: Record, x: float, y: float) -> float:
    """Return the drone's height over the sensor's horizon, or -1 if it cannot hear the sensor.

    The link is at least as high over the ground as one to that height would be over a plain.
    """
    relief, distance_m = search.relief, norm(x - item.x, y - item.y)
    search.run.work += 3 + int(2.0 * distance_m * relief.frame.per_m)
    z_m = height_m(relief.frame, relief.surface, x, y) + drone.altitude_m
    slant_m = norm(distance_m + item.error_m, z_m - item.low_z_m)
    if search.rules.is_slant and slant_m > item.range_m + 1e-7:
        return -1.0
    above_m = z_m - item.z_m - horizon_m(relief, item.x, item.y, x, y)
    return float(above_m) if above_m >= sight_margin_m(relief.frame, distance_m) else -1.0
