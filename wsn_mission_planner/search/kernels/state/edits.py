"""The few edits that all moves are made of. Each keeps every length, time and cost true."""

from wsn_mission_planner.search.kernels.costs import cost_of
from wsn_mission_planner.search.kernels.geometry.airspace import leg
from wsn_mission_planner.search.kernels.geometry.plane import norm
from wsn_mission_planner.search.kernels.hover import (
    Links,
    badness,
    links_of,
    no_links,
    stopped_s,
    with_member,
)
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.state.records import FAR, NONE, Record, Search
from wsn_mission_planner.search.kernels.state.undo_log import (
    edit_load,
    edit_member,
    edit_route,
    edit_stop,
)


@inlined
def is_end(search: Search, stop: int) -> bool:
    """Whether a stop is one of a route's two ends."""
    return bool(stop < search.run.first_slot)


@inlined
def drone_at(search: Search, stop: int) -> int:
    """Return the drone that flies a stop."""
    drone: int = search.routes[search.stops[stop].route].drone
    return drone


@inlined
def mark_seam(search: Search, stop: int) -> None:
    """Note a stop whose surroundings changed in this iteration."""
    run = search.run
    if search.lists[stop].seam_mark != run.iteration:
        search.lists[stop].seam_mark = run.iteration
        search.lists[run.seams].seam = stop
        run.seams += 1


@inlined
def _book(
    search: Search, route: int, added_m: float, added_s: float, added_j: float, added_stops: int
) -> None:
    record = edit_route(search, route)
    record.length_m += added_m
    record.stopped_s += added_s
    record.extra_j += added_j
    record.stops += added_stops
    drone, load = search.drones[record.drone], edit_load(search, record.drone)
    load.cost += cost_of(drone, added_m, added_s, added_j)
    load.stops += added_stops


@inlined
def _connect(search: Search, stop: int, onward: int) -> tuple[float, float, float]:
    """Make `onward` follow `stop`. Return the metres, seconds and joules that this adds."""
    a, b = edit_stop(search, stop), edit_stop(search, onward)
    a.after, b.before = onward, stop
    old_m, old_s, old_j, drone = a.leg_m, a.lost_s, a.leg_j, search.drones[drone_at(search, stop)]
    a.leg_m, a.lost_s, a.leg_j = leg(search, drone, a.x, a.y, b.x, b.y)
    # Such a leg swamps the sums that it enters, and taking it out again does not restore them.
    search.run.is_spoilt |= a.leg_m >= FAR
    search.run.work += 2
    return float(a.leg_m - old_m), float(a.lost_s - old_s), float(a.leg_j - old_j)


@kernel
def link(search: Search, stop: int, before: int) -> None:
    """Put a stop into a route, after `before`."""
    record, onward = edit_stop(search, stop), search.stops[before].after
    record.route = search.stops[before].route
    record.leg_m = record.lost_s = record.leg_j = 0.0
    in_m, in_s, in_j = _connect(search, before, stop)
    out_m, out_s, out_j = _connect(search, stop, onward)
    _book(search, record.route, in_m + out_m, in_s + out_s + record.stopped_s, in_j + out_j, 1)


@kernel
def unlink(search: Search, stop: int) -> None:
    """Take a stop out of its route. Its slot is free unless it is linked again at once."""
    record = edit_stop(search, stop)
    added_m, added_s, added_j = _connect(search, record.before, record.after)
    added_s -= record.lost_s + record.stopped_s
    _book(search, record.route, added_m - record.leg_m, added_s, added_j - record.leg_j, -1)
    record.route = NONE


@inlined
def _store_links(search: Search, record: Record, links: Links) -> None:
    record.members, record.read_s = links.members, links.read_s
    record.total, record.squares, record.worst = links.total, links.squares, links.worst
    old_s = record.stopped_s
    record.stopped_s = stopped_s(search.rules, links, badness(search.rules, links))
    if record.route != NONE:
        _book(search, record.route, 0.0, record.stopped_s - old_s, 0.0, 0)


@kernel
def refresh(search: Search, stop: int) -> None:
    """Sum a stop's members afresh."""
    record = edit_stop(search, stop)
    links, member = no_links(), record.first
    while member != NONE:
        item = search.items[member]
        links = with_member(links, item, norm(item.x - record.x, item.y - record.y))
        member = search.members[member].after
    search.run.work += 3 + links.members // 2
    _store_links(search, record, links)


@kernel
def move(search: Search, stop: int, x: float, y: float) -> None:
    """Move a stop that is in a route."""
    record = edit_stop(search, stop)
    record.x, record.y = x, y
    in_m, in_s, in_j = _connect(search, record.before, stop)
    out_m, out_s, out_j = _connect(search, stop, record.after)
    _book(search, record.route, in_m + out_m, in_s + out_s, in_j + out_j, 0)
    refresh(search, stop)


@inlined
def new_stop(search: Search, x: float, y: float) -> int:
    """Return a stop with no members and no route. Half of the slots are always free."""
    run = search.run
    while True:
        run.next_slot = (
            run.next_slot + 1 if run.next_slot + 1 < len(search.stops) else run.first_slot
        )
        if search.stops[run.next_slot].route == NONE:
            break
    record = edit_stop(search, run.next_slot)
    record.x, record.y, record.first, record.members = x, y, NONE, 0
    record.stopped_s = record.read_s = record.total = record.squares = record.worst = 0.0
    return int(run.next_slot)


@kernel
def join(search: Search, item: int, stop: int) -> None:
    """Make an item a member of a stop."""
    record, member = edit_stop(search, stop), edit_member(search, item)
    member.stop, member.before, member.after = stop, NONE, record.first
    if record.first != NONE:
        edit_member(search, record.first).before = item
    record.first = item
    place = search.items[item]
    distance_m = norm(place.x - record.x, place.y - record.y)
    search.run.work += 3
    _store_links(search, record, with_member(links_of(record), place, distance_m))


@kernel
def leave(search: Search, item: int) -> None:
    """Take an item out of its stop, to wait. A stop that remains needs a `refresh`."""
    member = edit_member(search, item)
    stop = member.stop
    record = edit_stop(search, stop)
    if member.before == NONE:
        record.first = member.after
    else:
        edit_member(search, member.before).after = member.after
    if member.after != NONE:
        edit_member(search, member.after).before = member.before
    member.stop, member.after = NONE, NONE
    member.left, member.left_x, member.left_y = stop, record.x, record.y
    search.lists[search.run.waiting].waiting = item
    search.run.waiting += 1
    search.run.work += 2
    if record.first == NONE:
        mark_seam(search, record.before)
        mark_seam(search, record.after)
        unlink(search, stop)


@inlined
def may_launch(search: Search, drone: int) -> bool:
    """Whether a drone may fly one more sortie."""
    return bool(search.drones[drone].is_limited or search.loads[drone].sorties == 0)


@kernel
def open_route(search: Search, drone: int, is_aloft: bool) -> int:
    """Give a drone a sortie with no stops yet, and return the end that it starts from."""
    run, route = search.run, 0
    while search.routes[route].drone != NONE:
        route += 1
    run.routes_used = max(run.routes_used, route + 1)
    run.work += 5 + route // 8
    craft, load, record = search.drones[drone], edit_load(search, drone), edit_route(search, route)
    launch = craft.aloft if is_aloft else craft.pad
    record.drone, record.stops, record.is_aloft = drone, 0, is_aloft
    record.length_m = record.stopped_s = record.extra_j = 0.0
    record.spare_s, record.spare_j = launch.spare_s, launch.spare_j
    load.cost += launch.cost + (0.0 if load.sorties else craft.once)
    load.sorties += 1
    start, end = edit_stop(search, 2 * route), edit_stop(search, 2 * route + 1)
    start.route, start.x, start.y = route, launch.x, launch.y
    start.leg_m = start.lost_s = start.leg_j = 0.0
    end.route, end.x, end.y = route, craft.pad.x, craft.pad.y
    added_m, added_s, added_j = _connect(search, 2 * route, 2 * route + 1)
    _book(search, route, added_m, added_s, added_j, 0)
    return 2 * route


@kernel
def close_if_empty(search: Search, route: int) -> None:
    """Drop a sortie from the pad that has no stops."""
    record = search.routes[route]
    if record.drone == NONE or record.stops or record.is_aloft:
        return
    _book(search, route, -record.length_m, -record.stopped_s, -record.extra_j, 0)
    load = search.loads[record.drone]
    load.sorties -= 1
    load.cost = load.cost - search.drones[record.drone].pad.cost if load.sorties else 0.0
    record.drone = NONE
    edit_stop(search, 2 * route).route = NONE
    edit_stop(search, 2 * route + 1).route = NONE
