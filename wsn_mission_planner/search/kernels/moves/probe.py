"""What a stop would take at some position, and which way is better or back into bounds."""

from typing import NamedTuple

from wsn_mission_planner.search.kernels.geometry.plane import TINY, norm
from wsn_mission_planner.search.kernels.hover import (
    badness,
    badness_limit,
    extra_share,
    no_links,
    reach_m,
    spread,
    with_member,
)
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.state.records import FAR, NONE, Record, Search

_PROJECTIONS = 6
# Where two bounds meet they curve away from their tangents, so step a little further in.
_OVERSHOOT = 0.03
_INSIDE_M = 1e-7
_ROUNDING_M = 1e-9


class Spot(NamedTuple):
    """A position, the time stopped there (FAR if out of bounds), and the slope of that time."""

    x: float
    y: float
    stopped_s: float
    slope_x: float
    slope_y: float


class _Breach(NamedTuple):
    """How far a position is out of bounds, and the unit vector that leads further out."""

    depth_m: float
    x: float
    y: float


@inlined
def _probe(search: Search, drone: Record, first: int, x: float, y: float) -> tuple[Spot, _Breach]:
    rules = search.rules
    links, breach = no_links(), _Breach(0.0, 0.0, 0.0)
    total_x = total_y = squares_x = squares_y = worst_x = worst_y = 0.0
    member = first
    while member != NONE:
        item = search.items[member]
        distance_m = norm(x - item.x, y - item.y)
        per_m = 1.0 / (distance_m + TINY)
        away_x, away_y = (x - item.x) * per_m, (y - item.y) * per_m
        limit_m = reach_m(rules, item, drone)
        beyond_m = distance_m - limit_m + min(_INSIDE_M, max(0.0, limit_m))
        if distance_m > limit_m + _ROUNDING_M and beyond_m > breach.depth_m:
            breach = _Breach(beyond_m, away_x, away_y)
        ratio = distance_m * item.per_range
        rise_x, rise_y = away_x * item.per_range, away_y * item.per_range
        if ratio > links.worst:
            worst_x, worst_y = rise_x, rise_y
        total_x, total_y = total_x + rise_x, total_y + rise_y
        squares_x, squares_y = squares_x + ratio * rise_x, squares_y + ratio * rise_y
        links = with_member(links, item, distance_m)
        member = search.members[member].after
    search.run.work += 6 + links.members
    if breach.depth_m > 0.0:
        return Spot(x, y, FAR, 0.0, 0.0), breach
    share = 1.0 / links.members
    mean, deviation = links.total * share, spread(links)
    by_spread = rules.spread_weight * share / deviation if deviation > 1e-6 else 0.0
    by_total = rules.mean_weight * share - by_spread * mean
    bad_x = by_total * total_x + rules.max_weight * worst_x + by_spread * squares_x
    bad_y = by_total * total_y + rules.max_weight * worst_y + by_spread * squares_y
    bad = badness(rules, links)
    excess = bad - badness_limit(rules, search.items[first], links.members)
    if excess > 0.0:
        run_m = 1.0 / (norm(bad_x, bad_y) + TINY)
        breach = _Breach(excess * run_m + _INSIDE_M, bad_x * run_m, bad_y * run_m)
        return Spot(x, y, FAR, 0.0, 0.0), breach
    extra, by_mean, by_badness = extra_share(rules, links, bad)
    slope_x = links.read_s * (by_mean * share * total_x + by_badness * bad_x)
    slope_y = links.read_s * (by_mean * share * total_y + by_badness * bad_y)
    return Spot(x, y, rules.stop_s + links.read_s * (1.0 + extra), slope_x, slope_y), breach


@kernel
def spot_near(search: Search, drone: Record, first: int, x: float, y: float) -> Spot:
    """Return a spot near x, y from which the members are in range and the quality is enough.

    Each step goes to the tangent of the bound that is breached most, or to where that tangent
    meets the one before.
    """
    last = _Breach(0.0, 0.0, 0.0)
    for attempt in range(_PROJECTIONS):
        spot, breach = _probe(search, drone, first, x, y)
        if spot.stopped_s < FAR:
            return spot
        depth_m = breach.depth_m * (1.0 + _OVERSHOOT * attempt)
        step_x, step_y = -depth_m * breach.x, -depth_m * breach.y
        alignment = breach.x * last.x + breach.y * last.y
        if alignment < 0.0:
            along = depth_m / max(1.0 - alignment * alignment, 1e-4)
            step_x = -along * (breach.x - alignment * last.x)
            step_y = -along * (breach.y - alignment * last.y)
            if norm(step_x, step_y) > search.items[first].range_m + breach.depth_m:
                break
        x, y, last = x + step_x, y + step_y, breach
    return Spot(x, y, FAR, 0.0, 0.0)
