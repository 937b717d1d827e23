"""Take items out: strings of stops near each other (SISR), or a patch of sensors."""

from wsn_mission_planner.search.kernels.geometry.plane import norm
from wsn_mission_planner.search.kernels.hover import badness, badness_limit, links_of
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.rng import below, uniform
from wsn_mission_planner.search.kernels.state.edits import is_end, leave, mark_seam, refresh
from wsn_mission_planner.search.kernels.state.records import NONE, Search

_LONGEST_STRING = 10
_SPLIT_RATE = 0.4
_SAME_ROUTE_RATE = 0.5
_MOST_WAITING = 400
_SHED_RATIO = 0.9


@inlined
def empty_stop(search: Search, stop: int) -> None:
    """Make all of a stop's members wait, which removes the stop."""
    while search.stops[stop].first != NONE:
        leave(search, search.stops[stop].first)


@kernel
def shed_until_good(search: Search, stop: int) -> None:
    """Refresh a stop, and make its farthest members wait until it has the quality."""
    record = search.stops[stop]
    while record.first != NONE:
        refresh(search, stop)
        limit = badness_limit(search.rules, search.items[record.first], record.members)
        if badness(search.rules, links_of(record)) <= limit:
            return
        member, farthest = record.first, _SHED_RATIO * record.worst
        while member != NONE:
            item, following = search.items[member], search.members[member].after
            if norm(item.x - record.x, item.y - record.y) * item.per_range >= farthest:
                leave(search, member)
            member = following


@kernel
def _remove_string(search: Search, stop: int, length: int) -> None:
    """Remove `length` stops in a row round `stop`, now and then sparing a few in the middle."""
    run, stops = search.run, search.stops
    available = search.routes[stops[stop].route].stops
    length = min(length, available)
    spared = 0
    if 1 < length < available and uniform(run) < _SPLIT_RATE:
        spared = 1 + below(run, min(available - length, _LONGEST_STRING))
    first = last = stop
    back = below(run, length + spared)
    for step in range(length + spared - 1):
        can_go_back = not is_end(search, stops[first].before)
        if can_go_back and (step < back or is_end(search, stops[last].after)):
            first = stops[first].before
        else:
            last = stops[last].after
    gap = 1 + below(run, length - 1)
    for step in range(length + spared):
        stop, first = first, stops[first].after
        if not gap <= step < gap + spared and run.waiting + stops[stop].members <= _MOST_WAITING:
            empty_stop(search, stop)


@kernel
def remove_strings(search: Search, seed: int, size: float) -> None:
    """Remove about `size` stops, in strings through an item and its neighbours."""
    run = search.run
    longest = min(float(_LONGEST_STRING), size, max(1.0, run.stops / max(1, run.routes_used)))
    strings = 1 + int(uniform(run) * (4.0 * size / (1.0 + longest) - 1.0))
    for rank in range(-1, search.neighbours.shape[1]):
        item = seed if rank < 0 else search.neighbours[seed, rank]
        if item == NONE or search.members[item].stop < 0:
            continue
        stop = search.members[item].stop
        mark = search.lists[search.stops[stop].route]
        # Another route makes for an exchange; but a long route may pass the same place twice.
        if mark.route_mark == run.iteration and uniform(run) > _SAME_ROUTE_RATE:
            continue
        mark.route_mark = run.iteration
        _remove_string(search, stop, 1 + int(uniform(run) * longest))
        strings -= 1
        if strings == 0:
            break


@kernel
def remove_patch(search: Search, seed: int, count: int) -> None:
    """Remove an item and its nearest neighbours, and leave the rest of their stops standing."""
    run = search.run
    for rank in range(-1, min(count - 1, search.neighbours.shape[1])):
        item = seed if rank < 0 else search.neighbours[seed, rank]
        if item != NONE and search.members[item].stop >= 0:
            mark_seam(search, search.members[item].stop)
            leave(search, item)
    for seam in range(run.seams):
        stop = search.lists[seam].seam
        if not is_end(search, stop) and search.stops[stop].route != NONE:
            shed_until_good(search, stop)
