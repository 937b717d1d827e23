"""Bring a tour into the search, mending what breaks a rule, and take one out."""

from wsn_mission_planner.search.kernels.anneal import accept, begin_iteration
from wsn_mission_planner.search.kernels.costs import appraise, fits, fits_alone
from wsn_mission_planner.search.kernels.geometry.airspace import leg
from wsn_mission_planner.search.kernels.geometry.plane import norm
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.moves.probe import spot_near
from wsn_mission_planner.search.kernels.moves.reconnect import can_serve
from wsn_mission_planner.search.kernels.moves.recreate import accept_offer, gather_offers
from wsn_mission_planner.search.kernels.moves.ring_search import gather_last_offers
from wsn_mission_planner.search.kernels.state.edits import (
    close_if_empty,
    is_end,
    join,
    link,
    may_launch,
    new_stop,
    open_route,
    refresh,
)
from wsn_mission_planner.search.kernels.state.records import (
    BEYOND_BATTERY,
    FAR,
    NO_LEGAL_SPOT,
    NONE,
    Record,
    Search,
    Table,
)
from wsn_mission_planner.search.kernels.state.undo_log import edit_member

_SHED_SHARE = 0.9
_THOROUGH_STOPS = 300


@inlined
def _release(search: Search, item: int, stop: int) -> None:
    member = edit_member(search, item)
    member.stop, member.after, member.left = NONE, NONE, stop


@kernel
def _gather(search: Search, visit: Record, by_stop: Table, drone: Record) -> int:
    """Return a stop for a visit, not yet in a route, less the members that it cannot keep."""
    limit_m = FAR
    while True:
        stop, farthest_m = new_stop(search, visit.x, visit.y), 0.0
        record = search.stops[stop]
        for item in by_stop[visit.first : visit.end]:
            distance_m = norm(search.items[item].x - visit.x, search.items[item].y - visit.y)
            _release(search, item, stop)
            if distance_m < limit_m:
                join(search, item, stop)
                farthest_m = max(farthest_m, distance_m)
        if record.first == NONE:
            return NONE
        spot = spot_near(search, drone, record.first, visit.x, visit.y)
        if spot.stopped_s < FAR:
            record.x, record.y = spot.x, spot.y
            refresh(search, stop)
            if can_serve(search, drone, record):
                return stop
        limit_m = _SHED_SHARE * farthest_m


@kernel
def _end_with_room(search: Search, stop: Record, number: int, end: int) -> int:
    """Return the end of a sortie that has room for one more stop: `end`, a new one, or NONE."""
    drone = search.drones[number]
    home_m, home_s, home_j = leg(search, drone, stop.x, stop.y, drone.pad.x, drone.pad.y)
    if home_m >= FAR:
        return NONE
    if end != NONE:
        last = search.stops[search.stops[end].before]
        in_m, in_s, in_j = leg(search, drone, last.x, last.y, stop.x, stop.y)
        added_m, added_s = in_m + home_m - last.leg_m, in_s + home_s - last.lost_s + stop.stopped_s
        route, added_j = search.routes[last.route], in_j + home_j - last.leg_j
        if added_m < 0.5 * FAR and fits(drone, route, added_m, added_s, added_j):
            return end
    if may_launch(search, number):
        _, out_s, out_j = leg(search, drone, drone.pad.x, drone.pad.y, stop.x, stop.y)
        if fits_alone(drone, 2.0 * home_m, out_s + home_s + stop.stopped_s, out_j + home_j):
            return open_route(search, number, False) + 1
    return NONE


@kernel
def _lay_visits(search: Search, visits: Table, by_stop: Table) -> None:
    """Fly the visits in order, starting a new sortie wherever the battery calls for one."""
    entry = 0
    for number in range(len(search.drones)):
        drone = search.drones[number]
        end, sortie = (open_route(search, number, True) + 1 if drone.is_airborne else NONE), 0
        while entry < len(visits) and visits[entry].drone == number:
            visit = visits[entry]
            entry += 1
            if visit.sortie != sortie and drone.is_limited:
                end, sortie = NONE, visit.sortie
            stop = _gather(search, visit, by_stop, drone)
            if stop == NONE:
                continue
            roomy = _end_with_room(search, search.stops[stop], number, end)
            if roomy == NONE:
                for item in by_stop[visit.first : visit.end]:
                    _release(search, item, NONE)
            else:
                end = roomy
                link(search, stop, search.stops[end].before)


@kernel
def load(search: Search, visits: Table, by_stop: Table) -> None:
    """Fill an empty search. Items that no visit keeps go where they cost least, if anywhere."""
    run = search.run
    _lay_visits(search, visits, by_stop)
    run.ceiling, run.stops = appraise(search)[2:]
    for item in range(len(search.items)):
        if search.members[item].stop != NONE:
            continue
        begin_iteration(search)
        gather_offers(search, item, run.stops < _THOROUGH_STOPS)
        if search.offer.price >= FAR and not gather_last_offers(search, item):
            edit_member(search, item).stop = NO_LEGAL_SPOT
        elif search.offer.price >= FAR:
            edit_member(search, item).stop = BEYOND_BATTERY
        else:
            accept_offer(search, item)
            run.ceiling, run.stops = appraise(search)[2:]
    for route in range(run.routes_used):
        close_if_empty(search, route)
    accept(search)


@kernel
def unload(search: Search, visits: Table, by_stop: Table) -> None:
    """Write out the working state's stops, route by route."""
    entry = listed = 0
    for number in range(search.run.routes_used):
        route = search.routes[number]
        stop = search.stops[2 * number].after
        while route.drone != NONE and not is_end(search, stop):
            record, visit = search.stops[stop], visits[entry]
            visit.x, visit.y, visit.stopped_s = record.x, record.y, record.stopped_s
            visit.drone, visit.sortie = route.drone, 0 if route.is_aloft else number + 1
            visit.first, member = listed, record.first
            while member != NONE:
                by_stop[listed] = member
                member, listed = search.members[member].after, listed + 1
            visit.end = listed
            stop, entry = record.after, entry + 1
