"""Moves that keep the stops and change the legs: 2-opt, Or-opt and tail swaps."""

from wsn_mission_planner.search.kernels.geometry.airspace import may_hover
from wsn_mission_planner.search.kernels.geometry.plane import norm
from wsn_mission_planner.search.kernels.hover import reach_m
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.rng import below, uniform
from wsn_mission_planner.search.kernels.state.edits import (
    drone_at,
    is_end,
    link,
    mark_seam,
    may_launch,
    open_route,
    unlink,
)
from wsn_mission_planner.search.kernels.state.records import NONE, Record, Search

_TRIES = 12
_NEAREST = 10
_LONGEST_RUN = 1_000
_LONGEST_SHIFT = 4
_CROSS_RATE = 0.6
_NEW_SORTIE_RATE = 0.6


@inlined
def _step(search: Search, stop: int, is_forward: bool) -> int:
    return int(search.stops[stop].after if is_forward else search.stops[stop].before)


@inlined
def _apart_m(search: Search, a: int, b: int) -> float:
    return norm(search.stops[a].x - search.stops[b].x, search.stops[a].y - search.stops[b].y)


@inlined
def _gap_m(search: Search, stop: int, is_forward: bool) -> float:
    return float(search.stops[stop if is_forward else search.stops[stop].before].leg_m)


@kernel
def _lift(search: Search, stop: int, is_forward: bool, until: int, lifted: int) -> int:
    """Unlink the stops from `stop` up to, but not including, `until` or the route's end."""
    while stop != until and not is_end(search, stop):
        following = _step(search, stop, is_forward)
        search.lists[lifted].moved = stop
        unlink(search, stop)
        stop, lifted = following, lifted + 1
    return lifted


@kernel
def can_serve(search: Search, drone: Record, stop: Record) -> bool:
    """Whether a drone may hover at a stop, and reaches all its members from there."""
    member = stop.first
    while member != NONE and search.rules.is_slant:
        item = search.items[member]
        if norm(item.x - stop.x, item.y - stop.y) > reach_m(search.rules, item, drone):
            return False
        member = search.members[member].after
    return may_hover(search, drone, stop.first, stop.x, stop.y)


@kernel
def _lay(search: Search, first: int, end: int, anchor: int, is_forward: bool) -> bool:
    """Link lifted stops one after the other, leading away from `anchor`."""
    drone = search.drones[drone_at(search, anchor)]
    mark_seam(search, anchor)
    mark_seam(search, _step(search, anchor, is_forward))
    for entry in range(first, end):
        stop = search.lists[entry].moved
        if not can_serve(search, drone, search.stops[stop]):
            return False
        link(search, stop, anchor if is_forward else search.stops[anchor].before)
        anchor = stop
        if entry in (first, end - 1):
            mark_seam(search, stop)
    return True


@kernel
def _reverse(search: Search, a: int, b: int, is_forward: bool) -> bool:
    """2-opt: join a to b, and their successors to each other."""
    from_a, from_b = a, b
    for _ in range(_LONGEST_RUN):
        from_a = from_a if is_end(search, from_a) else _step(search, from_a, is_forward)
        from_b = from_b if is_end(search, from_b) else _step(search, from_b, is_forward)
        search.run.work += 1
        if from_a == b or from_b == a:
            near, far = (a, b) if from_a == b else (b, a)
            return _lay(search, 0, _lift(search, far, not is_forward, near, 0), near, is_forward)
    return False


@kernel
def _swap_tails(search: Search, a: int, a_forward: bool, b: int, b_forward: bool) -> bool:
    """Make two routes trade what lies beyond a and beyond b."""
    beyond_a = _lift(search, _step(search, a, a_forward), a_forward, NONE, 0)
    both = _lift(search, _step(search, b, b_forward), b_forward, NONE, beyond_a)
    return _lay(search, beyond_a, both, a, a_forward) and _lay(search, 0, beyond_a, b, b_forward)


@kernel
def _shift(search: Search, a: int, a_forward: bool, b: int, b_forward: bool, slack_m: float) -> int:
    """Or-opt: move a few stops, from b onwards, in beside a. NONE means that nothing was done."""
    last = b
    for _ in range(below(search.run, _LONGEST_SHIFT)):
        following = _step(search, last, b_forward)
        if following == a or is_end(search, following):
            break
        last = following
    behind, beyond = _step(search, b, not b_forward), _step(search, last, b_forward)
    onward = _step(search, a, a_forward)
    added_m = _apart_m(search, a, b) + _apart_m(search, last, onward) - _gap_m(search, a, a_forward)
    added_m += _apart_m(search, behind, beyond) - _gap_m(search, b, not b_forward)
    if added_m - _gap_m(search, last, b_forward) > slack_m or onward in (b, last):
        return NONE
    mark_seam(search, behind)
    mark_seam(search, beyond)
    return int(_lay(search, 0, _lift(search, b, b_forward, beyond, 0), a, a_forward))


@kernel
def _cross(search: Search, a: int, a_forward: bool, b: int, b_forward: bool, slack_m: float) -> int:
    """Join a to b, and their successors to each other. NONE means that nothing was done."""
    is_one_route = search.stops[a].route == search.stops[b].route
    b_forward = a_forward if is_one_route else b_forward
    after_a, after_b = _step(search, a, a_forward), _step(search, b, b_forward)
    added_m = _apart_m(search, a, b) + _apart_m(search, after_a, after_b)
    added_m -= _gap_m(search, a, a_forward) + _gap_m(search, b, b_forward)
    if added_m > slack_m or after_a == b or after_b == a:
        return NONE
    if is_one_route:
        return int(_reverse(search, a, b, a_forward))
    if search.routes[search.stops[a].route].stops > _LONGEST_RUN:
        return NONE
    return int(_swap_tails(search, a, a_forward, after_b, not b_forward))


@kernel
def reconnect(search: Search, slack: float) -> int:
    """Make one move that adds less than `slack` to the legs, and return an item beside it.

    NONE means that there was no such move, or that it broke a rule and must be undone.
    """
    run = search.run
    for _ in range(_TRIES):
        run.work += 4
        item = below(run, len(search.items))
        other = search.neighbours[item, below(run, min(_NEAREST, search.neighbours.shape[1]))]
        a = search.members[item].stop
        b = NONE if other == NONE else search.members[other].stop
        if a < 0 or b < 0 or a == b:
            continue
        slack_m = slack / search.drones[drone_at(search, a)].per_m
        a_forward, b_forward = uniform(run) < 0.5, uniform(run) < 0.5
        if uniform(run) < _CROSS_RATE:
            outcome = _cross(search, a, a_forward, b, b_forward, slack_m)
        else:
            outcome = _shift(search, a, a_forward, b, b_forward, slack_m)
        if outcome != NONE:
            return item if outcome else NONE
    return NONE


@kernel
def hand_over(search: Search) -> int:
    """Give the end of a sortie to a new one, or make two drones trade sorties. See `reconnect`."""
    run = search.run
    item, drone = below(run, len(search.items)), below(run, len(search.drones))
    stop = search.members[item].stop
    if stop < 0 or search.routes[search.stops[stop].route].stops > _LONGEST_RUN:
        return NONE
    own_start = 2 * search.stops[stop].route
    if may_launch(search, drone) and uniform(run) < _NEW_SORTIE_RATE:
        start = open_route(search, drone, False)
        is_forward = uniform(run) < 0.5
        cut = _step(search, stop, not is_forward)
        if uniform(run) < 0.5:
            cut, is_forward = own_start, True
        return item if _swap_tails(search, cut, is_forward, start, True) else NONE
    start = 2 * below(run, run.routes_used)
    if search.stops[start].route == NONE or start == own_start:
        return NONE
    return item if _swap_tails(search, own_start, True, start, True) else NONE
