"""What the search minimises.

The makespan is flat in every route but the longest, so the search minimises a stand-in: a smooth
maximum, plus `sum_weight` times the sum. A drone's weight in the smooth maximum rises from 0 at
the `ceiling` by 1 for each `softness` above it, and the ceiling is where the weights average 1.
"""

from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.state.records import Record, Search

# Among equal makespans, the one with less flying wins.
_TIE_WEIGHT = 1e-8
# In legs: what each stop beyond a drone's share costs under `balanced-distance`.
_OVER_CAP_LEGS = 1e4
_NO_CAP = 1 << 40


@inlined
def cost_of(drone: Record, metres: float, seconds: float, joules: float) -> float:
    """Return what so many metres flown, seconds stopped and extra joules cost a drone."""
    return float(drone.per_m * metres + drone.per_s * seconds + drone.per_j * joules)


@inlined
def _pressure(search: Search, cost: float) -> float:
    """Return one drone's part of the smooth maximum. Its slope stops at the whole fleet's."""
    run = search.run
    over = max(0.0, cost - run.ceiling)
    slope = min(over * run.per_softness, float(len(search.loads)))
    return float(slope * (over - 0.5 * slope * run.softness))


@inlined
def price(search: Search, drone: int, added: float) -> float:
    """Return what the stand-in gains when a drone's cost gains `added`."""
    if not search.rules.is_makespan:
        return added
    cost = search.loads[drone].cost
    extra = _pressure(search, cost + added) - _pressure(search, cost)
    return float(search.run.sum_weight * added + extra)


@kernel
def priced_cost(search: Search) -> float:
    """Return the stand-in at the kept ceiling, to which the prices add up."""
    total = len(search.loads) * search.run.ceiling
    for load in search.loads:
        if search.rules.is_makespan:
            total += search.run.sum_weight * load.cost + _pressure(search, load.cost)
        else:
            total += load.cost
    return float(total)


@inlined
def over_cap_price(search: Search, drone: int) -> float:
    """Return the penalty for giving a drone one more stop."""
    is_full = search.loads[drone].stops >= search.run.stop_cap
    return _OVER_CAP_LEGS * search.run.leg_cost if is_full else 0.0


@inlined
def _is_within(
    drone: Record, spare: Record, length_m: float, stopped_s: float, extra_j: float
) -> bool:
    return bool(
        length_m * drone.s_per_m + stopped_s <= spare.spare_s
        and length_m * drone.j_per_m + stopped_s * drone.hover_w + extra_j <= spare.spare_j
    )


@inlined
def fits(drone: Record, route: Record, added_m: float, added_s: float, added_j: float) -> bool:
    """Whether a sortie stays within its time and its battery with so much more."""
    length_m, stopped_s = route.length_m + added_m, route.stopped_s + added_s
    return _is_within(drone, route, length_m, stopped_s, route.extra_j + added_j)


@inlined
def fits_alone(drone: Record, length_m: float, stopped_s: float, extra_j: float) -> bool:
    """Whether a whole sortie from the pad stays within the drone's time and battery."""
    return _is_within(drone, drone.pad, length_m, stopped_s, extra_j)


@inlined
def stop_cap(search: Search, stops: int) -> int:
    """Return the most stops that one drone may have, out of so many."""
    if not search.rules.most_stops:
        return _NO_CAP
    return int(min(search.rules.most_stops, -(-stops // len(search.loads))))


@kernel
def appraise(search: Search) -> tuple[float, float, float, int]:
    """Return the stand-in, the true objective, the ceiling and the number of stops."""
    run, loads = search.run, search.loads
    run.work += len(loads)
    total = largest = 0.0
    stops = excess = 0
    for load in loads:
        total += load.cost
        largest = max(largest, load.cost)
        stops += load.stops
    if not search.rules.is_makespan:
        for load in loads:
            excess += max(0, load.stops - stop_cap(search, stops))
        total += excess * _OVER_CAP_LEGS * run.leg_cost
        return total, total, 0.0, stops
    # Newton's method from below drops drones from above the ceiling until no more fall away.
    ceiling, above = largest - len(loads) * run.softness, len(loads) + 1
    while True:
        over = squares = 0.0
        counted, above = above, 0
        for load in loads:
            if load.cost > ceiling:
                above += 1
                over += load.cost - ceiling
                squares += (load.cost - ceiling) ** 2
        if above >= counted or above == 0:
            break
        ceiling += (over - len(loads) * run.softness) / above
    smooth = len(loads) * ceiling + 0.5 * squares / run.softness
    return smooth + run.sum_weight * total, largest + _TIE_WEIGHT * total, ceiling, stops
