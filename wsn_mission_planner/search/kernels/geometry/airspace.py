"""Where a drone may hover, and how far it flies between two points."""

from wsn_mission_planner.search.kernels.geometry.barriers import is_heard, is_inside, way_round_m
from wsn_mission_planner.search.kernels.geometry.plane import norm
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.state.records import NONE, Record, Search


@inlined
def leg_m(search: Search, drone: Record, ax: float, ay: float, bx: float, by: float) -> float:
    """Return the distance flown from a to b."""
    if search.rules.has_zones:
        zones = search.barriers
        return way_round_m(zones, search.run, zones.layers[drone.layer], ax, ay, bx, by)
    return norm(bx - ax, by - ay)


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
    return not rules.has_zones or _is_clear_of_zones(search, drone, first, x, y)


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
def _is_clear_of_zones(search: Search, drone: Record, member: int, x: float, y: float) -> bool:
    zones = search.barriers
    chains = len(zones.chains) // len(zones.layers)
    search.run.work += 3 + chains // 3
    if is_inside(zones, zones.layers[drone.layer], x, y):
        return False
    while member != NONE:
        search.run.work += 1 + chains // 4
        if not is_heard(zones, search.items[member], x, y, drone.altitude_m):
            return False
        member = search.members[member].after
    return True
