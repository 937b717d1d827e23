"""The search's inner loop: change something, and keep it or undo it."""

import math

from wsn_mission_planner.search.kernels.costs import appraise, fits, priced_cost, stop_cap
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.moves.reconnect import hand_over, reconnect
from wsn_mission_planner.search.kernels.moves.recreate import recreate
from wsn_mission_planner.search.kernels.moves.ruin import remove_patch, remove_strings
from wsn_mission_planner.search.kernels.moves.settle import settle
from wsn_mission_planner.search.kernels.rng import below, uniform
from wsn_mission_planner.search.kernels.state.edits import close_if_empty, is_end
from wsn_mission_planner.search.kernels.state.records import NONE, Search
from wsn_mission_planner.search.kernels.state.undo_log import keep, remember_as_best, undo

_HAND_OVER_RATE = 0.01
_RECONNECT_RATE = 0.15
_PATCH_RATE = 0.3
_LARGEST_PATCH = 14
_FREE_STOPS_REMOVED, _PINNED_STOPS_REMOVED = 6.0, 10.0  # on average
# What the ruin after a reconnection, and the settling after a recreation, may still win back.
_RECONNECT_LEGS, _SETTLING_LEGS = 0.3, 0.25
_SETTLE_STEPS = 4


@inlined
def begin_iteration(search: Search) -> None:
    """Empty the working lists."""
    run = search.run
    run.iteration += 1
    run.waiting = run.seams = run.is_spoilt = 0
    run.work += 10


@kernel
def _close_empty_routes(search: Search) -> None:
    """Drop the sorties that lost their last stop. Their ends are among the seams."""
    for seam in range(search.run.seams):
        stop = search.lists[seam].seam
        if is_end(search, stop):
            close_if_empty(search, stop // 2)


@kernel
def _are_sorties_within_limits(search: Search) -> bool:
    """Removing a member can lengthen a hover, and the moves of whole stops look at no limit."""
    for seam in range(search.run.seams):
        number = search.stops[search.lists[seam].seam].route
        if number != NONE:
            route = search.routes[number]
            if route.stops and not fits(search.drones[route.drone], route, 0.0, 0.0, 0.0):
                return False
    return True


@kernel
def _settle_seams(search: Search, steps: int) -> float:
    gain = 0.0
    for seam in range(search.run.seams):
        gain += settle(search, search.lists[seam].seam, steps)
    return gain


@kernel
def _disturb(search: Search, slack: float) -> bool:
    """Reconnect some legs, take some items out, or both. Return False if that broke a rule."""
    run, has_free_items = search.run, search.rules.has_free_items
    choice, seed = uniform(run), below(run, len(search.items))
    size = _FREE_STOPS_REMOVED if has_free_items else _PINNED_STOPS_REMOVED
    if choice < _RECONNECT_RATE:
        seed = hand_over(search) if choice < _HAND_OVER_RATE else reconnect(search, slack)
        if seed == NONE:
            return False
        if uniform(run) < 0.5:
            return True
        size *= 0.5
    if has_free_items and uniform(run) < _PATCH_RATE:
        remove_patch(search, seed, 1 + below(run, _LARGEST_PATCH))
    else:
        remove_strings(search, seed, size)
    return True


@kernel
def _is_candidate(search: Search, threshold: float) -> bool:
    """Make one change, and return whether it is legal and may yet come under the threshold."""
    run, has_free_items = search.run, search.rules.has_free_items
    if not _disturb(search, threshold - run.cost + _RECONNECT_LEGS * run.leg_cost):
        return False
    if run.is_spoilt:
        return False
    _close_empty_routes(search)
    leeway = _SETTLING_LEGS * run.leg_cost if has_free_items else 0.0
    if run.waiting:
        if has_free_items and uniform(run) < 0.5:
            _settle_seams(search, 2)
        if not recreate(search, threshold + leeway - priced_cost(search)):
            return False
    if has_free_items:
        if appraise(search)[0] > threshold + leeway:
            return False
        gain = _settle_seams(search, _SETTLE_STEPS)
        if gain > 0.0 and appraise(search)[0] < threshold + gain:
            _settle_seams(search, _SETTLE_STEPS)
    if run.is_spoilt:
        return False
    return not search.rules.has_limits or _are_sorties_within_limits(search)


@kernel
def accept(search: Search) -> None:
    """Keep the working state, and remember it if it is the best so far."""
    run = search.run
    run.cost, run.value, run.ceiling, run.stops = appraise(search)
    run.stop_cap = stop_cap(search, run.stops)
    keep(search)
    if run.value < run.best_value:
        run.best_value = run.value
        remember_as_best(search)


@kernel
def anneal(search: Search, work: int) -> None:
    """Iterate at the present temperature until so much work is done."""
    run = search.run
    accept(search)  # the stand-in has changed with the temperature
    until = run.work + work
    while run.work < until:
        begin_iteration(search)
        threshold = run.cost - run.temperature * math.log(1.0 - uniform(run))
        if _is_candidate(search, threshold) and appraise(search)[0] < threshold:
            accept(search)
        else:
            undo(search)


@kernel
def polish(search: Search, sweeps: int) -> None:
    """Settle every stop, in the order flown."""
    for _ in range(sweeps):
        gain = 0.0
        for route in range(search.run.routes_used):
            stop = search.stops[2 * route].after
            while search.routes[route].drone != NONE and not is_end(search, stop):
                gain += settle(search, stop, 3 * _SETTLE_STEPS)
                stop = search.stops[stop].after
        if gain <= search.run.temperature:
            break
    accept(search)
