"""List the stops and the legs worth trying for one item. A leg goes by the stop that it leaves."""

from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.rng import below
from wsn_mission_planner.search.kernels.state.edits import is_end
from wsn_mission_planner.search.kernels.state.records import NONE, Search

_NEAR_STOPS = 8
_FEW_STOPS = 4
_SEAMS_TRIED = 12
ROUTES_TRIED = 10


# These two always write and then count conditionally: a branch here would be mispredicted often.
@inlined
def _add_leg(search: Search, stop: int, legs: int) -> int:
    is_new = search.lists[stop].leg_mark != search.run.stamp
    search.lists[stop].leg_mark, search.lists[legs].leg = search.run.stamp, stop
    return legs + int(is_new)


@inlined
def _add_stop(search: Search, stop: int, stops: int, legs: int) -> tuple[int, int]:
    is_new = search.lists[stop].stop_mark != search.run.stamp
    search.lists[stop].stop_mark, search.lists[stops].stop = search.run.stamp, stop
    legs = _add_leg(search, search.stops[stop].before, _add_leg(search, stop, legs))
    return stops + int(is_new), legs


@inlined
def _is_visited(search: Search, stop: int) -> bool:
    return not is_end(search, stop) and search.stops[stop].route != NONE


@kernel
def list_near(search: Search, item: int) -> tuple[int, int]:
    """List the neighbours' stops, and the legs out of and into the pads. Return both counts."""
    run = search.run
    run.stamp += 1
    stops = legs = 0
    for neighbour in search.neighbours[item]:
        stop = NONE if neighbour == NONE else search.members[neighbour].stop
        if stop >= 0:
            stops, legs = _add_stop(search, stop, stops, legs)
            if stops == _NEAR_STOPS:
                break
    if _is_visited(search, search.members[item].left):
        stops, legs = _add_stop(search, search.members[item].left, stops, legs)
    if stops < _FEW_STOPS:  # the neighbours are waiting too, or all share a few stops
        for seam in range(max(0, run.seams - _SEAMS_TRIED), run.seams):
            if _is_visited(search, search.lists[seam].seam):
                stops, legs = _add_stop(search, search.lists[seam].seam, stops, legs)
    first = below(run, max(0, run.routes_used - ROUTES_TRIED) + 1)
    for route in range(first, min(first + ROUTES_TRIED, run.routes_used)):
        if search.routes[route].drone != NONE:
            legs = _add_leg(search, 2 * route, legs)
            legs = _add_leg(search, search.stops[2 * route + 1].before, legs)
    return stops, legs


@kernel
def list_all(search: Search) -> tuple[int, int]:
    """List every stop and every leg. Return both counts."""
    stops = legs = 0
    for route in range(search.run.routes_used):
        stop = 2 * route
        while search.routes[route].drone != NONE and stop != 2 * route + 1:
            search.lists[legs].leg = search.lists[stops].stop = stop
            stops, legs = stops + int(not is_end(search, stop)), legs + 1
            stop = search.stops[stop].after
    return stops, legs
