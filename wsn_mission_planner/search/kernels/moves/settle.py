"""Place a stop between its neighbours, trading the detour against the hover."""

from wsn_mission_planner.search.kernels.costs import cost_of, fits
from wsn_mission_planner.search.kernels.geometry.airspace import leg, may_hover
from wsn_mission_planner.search.kernels.geometry.plane import TINY, nearest_on_segment, norm
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.moves.probe import Spot, spot_near
from wsn_mission_planner.search.kernels.rng import uniform
from wsn_mission_planner.search.kernels.state.edits import drone_at, is_end, move
from wsn_mission_planner.search.kernels.state.records import FAR, NONE, Record, Search

Line = tuple[float, float, float, float]  # from the stop before to the stop after

_GROWTH, _SHRINKAGE = 1.8, 0.4
_FIRST_STEP_RANGES = 0.25
# A step that promises less than this share of the temperature is not taken.
_WORTHWHILE = 0.02
_RETREATS = 3
_RANDOM_STEP_RANGES = 0.5


@inlined
def _cost(drone: Record, spot: Spot, line: Line) -> tuple[float, float, float, float]:
    """Return the cost of a spot, its gradient, and a bound on the curvature of the two legs."""
    ax, ay, bx, by = line
    to_a, to_b = norm(spot.x - ax, spot.y - ay), norm(spot.x - bx, spot.y - by)
    pull_a, pull_b = drone.per_m / (to_a + 1e-9), drone.per_m / (to_b + 1e-9)
    return (
        drone.per_m * (to_a + to_b) + drone.per_s * spot.stopped_s,
        pull_a * (spot.x - ax) + pull_b * (spot.x - bx) + drone.per_s * spot.slope_x,
        pull_a * (spot.y - ay) + pull_b * (spot.y - by) + drone.per_s * spot.slope_y,
        pull_a + pull_b,
    )


@kernel
def descend(search: Search, drone: Record, first: int, spot: Spot, line: Line, steps: int) -> Spot:
    """Improve a spot by projected gradient steps.

    The best spot often lies on a crease, where two members are equally far. The shortest blend
    of the gradients on its two sides points along it.
    """
    cost, down_x, down_y, curvature = _cost(drone, spot, line)
    longest_m = _FIRST_STEP_RANGES * search.items[first].range_m
    stride = min(1.0 / curvature, longest_m / (norm(down_x, down_y) + TINY))
    least_gain = _WORTHWHILE * search.run.temperature
    for _ in range(steps):
        if stride * (down_x**2 + down_y**2) <= least_gain:
            break
        trial = spot_near(search, drone, first, spot.x - stride * down_x, spot.y - stride * down_y)
        if trial.stopped_s >= FAR:
            stride *= _SHRINKAGE
            continue
        promised = down_x * (spot.x - trial.x) + down_y * (spot.y - trial.y)
        trial_cost, slope_x, slope_y, _ = _cost(drone, trial, line)
        is_better = trial_cost < cost
        if is_better:
            spot, cost = trial, trial_cost
        if abs(promised) <= least_gain:
            break
        if is_better and slope_x * down_x + slope_y * down_y > 0.0:
            down_x, down_y, stride = slope_x, slope_y, stride * _GROWTH
        else:
            down_x, down_y = nearest_on_segment(0.0, 0.0, down_x, down_y, slope_x, slope_y)
            stride *= 1.0 if is_better else _SHRINKAGE
    return spot


@inlined
def added_by_move(
    search: Search, drone: Record, stop: Record, spot: Spot
) -> tuple[float, float, float]:
    """Return the metres, seconds and extra joules that moving a stop to a spot adds."""
    before, after = search.stops[stop.before], search.stops[stop.after]
    in_m, in_s, in_j = leg(search, drone, before.x, before.y, spot.x, spot.y)
    out_m, out_s, out_j = leg(search, drone, spot.x, spot.y, after.x, after.y)
    lost_s = in_s + out_s - before.lost_s - stop.lost_s
    added_m = in_m + out_m - before.leg_m - stop.leg_m
    added_j = in_j + out_j - before.leg_j - stop.leg_j
    return float(added_m), float(lost_s + (spot.stopped_s - stop.stopped_s)), float(added_j)


@inlined
def _heading(
    search: Search, drone: Record, stop: Record, other: Record, length_m: float
) -> tuple[float, float]:
    """Return what a stop is pulled towards: its neighbour, or the first bend on the way there."""
    if search.rules.has_zones and length_m > norm(other.x - stop.x, other.y - stop.y) + 1e-6:
        leg(search, drone, stop.x, stop.y, other.x, other.y)
        return search.run.via_x, search.run.via_y
    return other.x, other.y


@inlined
def is_movable(search: Search, stop: int) -> bool:
    """Whether a slot holds a stop that is in a route and not pinned."""
    record = search.stops[stop]
    if is_end(search, stop) or record.route == NONE:
        return False
    return not search.items[record.first].is_pinned


@kernel
def settle(search: Search, stop: int, steps: int) -> float:
    """Move a stop to a cheaper spot if one is found, and return the gain."""
    if not is_movable(search, stop):
        return 0.0
    record, drone = search.stops[stop], search.drones[drone_at(search, stop)]
    before = search.stops[record.before]
    ax, ay = _heading(search, drone, record, before, before.leg_m)
    bx, by = _heading(search, drone, record, search.stops[record.after], record.leg_m)
    spot = spot_near(search, drone, record.first, record.x, record.y)
    spot = descend(search, drone, record.first, spot, (ax, ay, bx, by), steps)
    for _ in range(_RETREATS):
        if spot.stopped_s >= FAR or (spot.x == record.x and spot.y == record.y):
            break
        gain = _move_if_cheaper(search, stop, drone, spot)
        if gain > 0.0:
            return gain
        half_x, half_y = 0.5 * (spot.x + record.x), 0.5 * (spot.y + record.y)
        spot = spot_near(search, drone, record.first, half_x, half_y)
    if not search.rules.has_terrain:
        return 0.0
    # The descent knows nothing of slopes, so over terrain a step at random is tried as well.
    step_m = _RANDOM_STEP_RANGES * search.items[record.first].range_m * uniform(search.run)
    x = record.x + step_m * (2.0 * uniform(search.run) - 1.0)
    y = record.y + step_m * (2.0 * uniform(search.run) - 1.0)
    spot = spot_near(search, drone, record.first, x, y)
    return _move_if_cheaper(search, stop, drone, spot) if spot.stopped_s < FAR else 0.0


@inlined
def _move_if_cheaper(search: Search, stop: int, drone: Record, spot: Spot) -> float:
    """Return the gain, or 0 if the stop stays where it is."""
    record = search.stops[stop]
    if not may_hover(search, drone, record.first, spot.x, spot.y):
        return 0.0
    added_m, added_s, added_j = added_by_move(search, drone, record, spot)
    gain = -cost_of(drone, added_m, added_s, added_j)
    if gain <= 0.0 or not fits(drone, search.routes[record.route], added_m, added_s, added_j):
        return 0.0
    move(search, stop, spot.x, spot.y)
    return gain
