"""The quality model, from the sums that a stop keeps. Badness is 1 less the quality."""

import math
from typing import NamedTuple

from wsn_mission_planner.search.kernels.jit import inlined
from wsn_mission_planner.search.kernels.state.records import Record


class Links(NamedTuple):
    """A stop's members: their number and reading time, and sums of distance over range."""

    members: int
    read_s: float
    total: float
    squares: float
    worst: float


@inlined
def links_of(stop: Record) -> Links:
    """Return the sums that a stop keeps."""
    return Links(stop.members, stop.read_s, stop.total, stop.squares, stop.worst)


@inlined
def with_member(links: Links, item: Record, distance_m: float) -> Links:
    """Return the sums with one more member."""
    ratio = distance_m * item.per_range
    return Links(
        links.members + 1,
        links.read_s + item.read_s,
        links.total + ratio,
        links.squares + ratio * ratio,
        max(links.worst, ratio),
    )


@inlined
def no_links() -> Links:
    """Return the sums of a stop without members."""
    return Links(0, 0.0, 0.0, 0.0, 0.0)


@inlined
def spread(links: Links) -> float:
    """Return the standard deviation of the members' distances over their ranges."""
    if links.members == 1:
        return 0.0
    return math.sqrt(max(0.0, links.squares * links.members - links.total**2)) / links.members


@inlined
def badness(rules: Record, links: Links) -> float:
    """Return what the members' distances take off a stop's quality."""
    return float(
        rules.mean_weight * links.total / links.members
        + rules.max_weight * links.worst
        + rules.spread_weight * spread(links)
    )


@inlined
def extra_share(rules: Record, links: Links, bad: float) -> tuple[float, float, float]:
    """Return the extra hover over the reading time, and its slopes in the mean and the badness."""
    for_quality = max(0.0, rules.good_quality - 1.0 + min(bad, 1.0))
    penalty = (links.total / links.members - rules.free_ratio) / (1.0 - rules.free_ratio)
    if penalty > 0.0:
        loss = penalty * math.sqrt(penalty) if rules.exponent == 1.5 else penalty**rules.exponent
        slowdown = 1.0 / max(1.0 - loss, rules.least_efficiency)
        if slowdown - 1.0 > for_quality:
            if 1.0 - loss <= rules.least_efficiency:
                return slowdown - 1.0, 0.0, 0.0
            slope = slowdown**2 * rules.exponent * loss / (penalty * (1.0 - rules.free_ratio))
            return slowdown - 1.0, slope, 0.0
    return for_quality, 0.0, 1.0 if for_quality > 0.0 else 0.0


@inlined
def stopped_s(rules: Record, links: Links, bad: float) -> float:
    """Return the time that a stop takes."""
    return float(rules.stop_s + links.read_s * (1.0 + extra_share(rules, links, bad)[0]))


@inlined
def reach_m(rules: Record, item: Record, drone: Record) -> float:
    """Return how far away, along the ground, a drone can read an item; below 0 if it cannot."""
    if not rules.is_slant or item.is_pinned:
        return float(item.range_m - item.error_m)
    above_m = drone.altitude_m + item.depth_m  # over hills, `is_in_touch` has the last word
    if item.range_m < above_m:
        return -1.0
    return float(math.sqrt(item.range_m**2 - above_m**2) - item.error_m)


@inlined
def badness_limit(rules: Record, first: Record, members: int) -> float:
    """Return the most badness that a stop may have."""
    return 2.0 if members == 1 and first.is_lenient else float(rules.worst_badness)
