"""Price the ways to serve one waiting item, and note the cheapest in `search.offer`."""

import math

from wsn_mission_planner.search.kernels.costs import (
    cost_of,
    fits,
    fits_alone,
    over_cap_price,
    price,
)
from wsn_mission_planner.search.kernels.geometry.airspace import (
    is_in_touch,
    leg,
    may_hover,
    straight_lost_s,
)
from wsn_mission_planner.search.kernels.geometry.plane import TINY, nearest_on_segment, norm
from wsn_mission_planner.search.kernels.hover import (
    badness,
    badness_limit,
    links_of,
    no_links,
    reach_m,
    stopped_s,
    with_member,
)
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.moves.probe import spot_near
from wsn_mission_planner.search.kernels.moves.settle import added_by_move, descend
from wsn_mission_planner.search.kernels.rng import uniform
from wsn_mission_planner.search.kernels.state.records import FAR, NONE, Record, Search

# The kinds of offer: join the stop `at`, a new stop after `at`, or a new sortie of the drone `at`.
JOIN, NEW_STOP, NEW_SORTIE = 0, 1, 2

_JOIN_BLINK_RATE = 0.03
# A stop is moved to take an item in only if joining it as it stands wastes more than this.
_CHEAP_JOIN_LEGS = 0.04
_MOST_MEMBERS_TO_MOVE = 40
_TRIAL_STEPS = 2
# A lone sensor is tried from the edge of its range and from here, where the link is still good.
_NEAR_RATIO = 0.45
_INSIDE = 1.0 - 1e-7


@inlined
def _take(search: Search, cost: float, kind: int, at: int, x: float, y: float) -> None:
    offer = search.offer
    offer.price, offer.kind, offer.at, offer.x, offer.y = cost, kind, at, x, y


@inlined
def offer_join(search: Search, item: int, stop: int) -> None:
    """Price joining a stop, where it is or moved towards the item."""
    rules, place, record = search.rules, search.items[item], search.stops[stop]
    first = search.items[record.first]
    squared_m2 = (place.x - record.x) ** 2 + (place.y - record.y) ** 2
    # Moving the stop by more than its first member's range would seldom leave that in reach.
    if squared_m2 > (place.range_m + first.range_m) ** 2 or first.is_pinned:
        return
    if uniform(search.run) < _JOIN_BLINK_RATE:
        return
    distance_m = math.sqrt(squared_m2)
    route = search.routes[record.route]
    drone = search.drones[route.drone]
    if price(search, route.drone, drone.per_s * place.read_s) >= search.offer.price:
        return
    search.run.work += 3
    if distance_m <= reach_m(rules, place, drone):
        links = with_member(links_of(record), place, distance_m)
        bad = badness(rules, links)
        if bad <= rules.worst_badness:
            added_s = stopped_s(rules, links, bad) - record.stopped_s
            cost = price(search, route.drone, drone.per_s * added_s)
            is_better = cost < search.offer.price and fits(drone, route, 0.0, added_s, 0.0)
            if is_better and is_in_touch(search, drone, place, record.x, record.y):
                _take(search, cost, JOIN, stop, record.x, record.y)
            if drone.per_s * (added_s - place.read_s) < _CHEAP_JOIN_LEGS * search.run.leg_cost:
                return
    if record.members <= _MOST_MEMBERS_TO_MOVE:
        _offer_join_and_move(search, item, stop)


@inlined
def _farthest_ratio(rules: Record) -> float:
    """Return the largest distance over range at which a lone sensor has the quality."""
    return float(rules.worst_badness / (rules.mean_weight + rules.max_weight + TINY))


@kernel
def _offer_join_and_move(search: Search, item: int, stop: int) -> None:
    place, record = search.items[item], search.stops[stop]
    route = search.routes[record.route]
    drone = search.drones[route.drone]
    member, ratio = record.first, min(1.0, 1.2 * _farthest_ratio(search.rules))
    centre_x, centre_y = place.x, place.y
    while member != NONE:
        other = search.items[member]
        apart_m = (place.range_m + other.range_m) * ratio
        if (place.x - other.x) ** 2 + (place.y - other.y) ** 2 > apart_m * apart_m:
            return
        centre_x, centre_y = centre_x + other.x, centre_y + other.y
        member = search.members[member].after
    # For as long as it is priced, the waiting item heads the stop's list.
    search.members[item].after = record.first
    x = record.x + 0.5 * (centre_x / (record.members + 1) - record.x)
    y = record.y + 0.5 * (centre_y / (record.members + 1) - record.y)
    spot = spot_near(search, drone, item, x, y)
    if spot.stopped_s < FAR:
        before, after = search.stops[record.before], search.stops[record.after]
        line = (before.x, before.y, after.x, after.y)
        spot = descend(search, drone, item, spot, line, _TRIAL_STEPS)
        added_m, added_s, added_j = added_by_move(search, drone, record, spot)
        cost = price(search, route.drone, cost_of(drone, added_m, added_s, added_j))
        is_better = cost < search.offer.price and fits(drone, route, added_m, added_s, added_j)
        if is_better and added_m < 0.5 * FAR and may_hover(search, drone, item, spot.x, spot.y):
            _take(search, cost, JOIN, stop, spot.x, spot.y)
    search.members[item].after = NONE


@inlined
def lone_stop_s(search: Search, item: Record, drone: Record, distance_m: float) -> float:
    """Return the time that a stop for one item takes, or FAR if it is too far from it."""
    links = with_member(no_links(), item, distance_m)
    bad = badness(search.rules, links)
    if distance_m > reach_m(search.rules, item, drone) or bad > badness_limit(
        search.rules, item, 1
    ):
        return FAR
    return stopped_s(search.rules, links, bad)


@inlined
def lone_reach_m(search: Search, item: Record, drone: Record) -> float:
    """Return how far from an item a stop of its own may be."""
    farthest_m = item.range_m if item.is_lenient else item.range_m * _farthest_ratio(search.rules)
    return float(min(reach_m(search.rules, item, drone), farthest_m) * _INSIDE)


@inlined
def least_leg_price(search: Search, item: int, before: int) -> float:
    """Return about the least price of a new stop on the leg that leaves `before`."""
    place, a = search.items[item], search.stops[before]
    b, number = search.stops[a.after], search.routes[a.route].drone
    drone = search.drones[number]
    by_item_m = norm(place.x - a.x, place.y - a.y) + norm(place.x - b.x, place.y - b.y)
    least_m = max(0.0, by_item_m - a.leg_m - 2.0 * place.range_m)
    least = drone.per_m * least_m + drone.per_s * (search.rules.stop_s + place.read_s)
    return price(search, number, least) + over_cap_price(search, number)


@inlined
def offer_leg(search: Search, item: int, before: int) -> None:
    """Price a new stop for the item on the leg that leaves `before`."""
    a = search.stops[before]
    b, route = search.stops[a.after], search.routes[a.route]
    least_s = search.rules.stop_s + search.items[item].read_s
    if fits(search.drones[route.drone], route, 0.0, least_s, 0.0):
        _offer_spots(search, item, route.drone, before, (a.x, a.y, b.x, b.y))


@inlined
def offer_sortie(search: Search, item: int, number: int) -> None:
    """Price a new sortie for the item alone."""
    place, drone = search.items[item], search.drones[number]
    x, y = drone.pad.x, drone.pad.y
    search.run.work += 1
    least_m = 2.0 * max(0.0, norm(place.x - x, place.y - y) - place.range_m)
    least = drone.per_m * least_m + _launch_cost(search, number)
    if price(search, number, least) < search.offer.price:
        _offer_spots(search, item, number, NONE, (x, y, x, y))


@inlined
def _launch_cost(search: Search, number: int) -> float:
    drone = search.drones[number]
    return float(drone.pad.cost + (0.0 if search.loads[number].sorties else drone.once))


@kernel
def _offer_spots(
    search: Search, item: int, number: int, before: int, line: tuple[float, float, float, float]
) -> None:
    """Try a far and a near spot on the way from the item to a leg; failing those, its last one."""
    place, drone = search.items[item], search.drones[number]
    if place.is_pinned:
        offer_spot(search, item, number, before, place.x, place.y)
        return
    ax, ay, bx, by = line
    x, y = nearest_on_segment(place.x, place.y, ax, ay, bx, by)
    apart_m = norm(x - place.x, y - place.y)
    far_m = min(apart_m, lone_reach_m(search, place, drone))
    if far_m < 0.0:
        return
    if far_m < apart_m:
        # From outside, the cheapest way in is along the bisector of the two legs.
        to_a, to_b = norm(ax - place.x, ay - place.y), norm(bx - place.x, by - place.y)
        share = (to_a - 0.9 * far_m) / (to_a + to_b - 1.8 * far_m)
        x, y = ax + share * (bx - ax), ay + share * (by - ay)
        apart_m = norm(x - place.x, y - place.y)
    out_x, out_y = (x - place.x) / (apart_m + TINY), (y - place.y) / (apart_m + TINY)
    is_legal = offer_spot(
        search, item, number, before, place.x + far_m * out_x, place.y + far_m * out_y
    )
    near_m = _NEAR_RATIO * place.range_m
    if near_m < far_m and drone.per_s * place.read_s > 0.01 * drone.per_m * near_m:
        offer_spot(search, item, number, before, place.x + near_m * out_x, place.y + near_m * out_y)
    if not is_legal:
        member = search.members[item]
        offer_spot(search, item, number, before, member.left_x, member.left_y)


@kernel
def offer_spot(search: Search, item: int, number: int, before: int, x: float, y: float) -> bool:
    """Price a new stop at x, y, after `before` or in a new sortie. Return False if it is barred."""
    place, drone = search.items[item], search.drones[number]
    search.run.work += 4
    stop_s = lone_stop_s(search, place, drone, norm(place.x - x, place.y - y))
    if before == NONE:
        ax, ay, bx, by, old_m = drone.pad.x, drone.pad.y, drone.pad.x, drone.pad.y, 0.0
        fixed, old_j = _launch_cost(search, number), 0.0
    else:
        a = search.stops[before]
        ax, ay, bx, by, old_m = a.x, a.y, search.stops[a.after].x, search.stops[a.after].y, a.leg_m
        fixed, old_j, stop_s = 0.0, a.leg_j, stop_s - a.lost_s
    in_m, out_m = norm(x - ax, y - ay), norm(x - bx, y - by)
    added_m = in_m + out_m - old_m
    added_s = stop_s + straight_lost_s(drone, in_m) + straight_lost_s(drone, out_m)
    cost = _stop_price(search, number, fixed, added_m, added_s)
    if added_s >= FAR or cost >= search.offer.price:
        return added_s < FAR
    if not may_hover(search, drone, item, x, y):
        return False
    added = (added_m, added_s, 0.0)
    if not search.rules.has_plain_legs and _has_room(search, drone, before, added):
        in_m, in_s, in_j = leg(search, drone, ax, ay, x, y)
        out_m, out_s, out_j = leg(search, drone, x, y, bx, by)
        added_m, added_s, added_j = added = (
            in_m + out_m - old_m,
            stop_s + in_s + out_s,
            in_j + out_j - old_j,
        )
        cost = _stop_price(search, number, fixed + drone.per_j * added_j, added_m, added_s)
        if added_m >= 0.5 * FAR:
            return False
    if cost < search.offer.price and _has_room(search, drone, before, added):
        kind, at = (NEW_SORTIE, number) if before == NONE else (NEW_STOP, before)
        _take(search, cost, kind, at, x, y)
    return True


@inlined
def _stop_price(search: Search, number: int, fixed: float, added_m: float, added_s: float) -> float:
    drone = search.drones[number]
    added = drone.per_s * added_s + fixed + drone.per_m * added_m
    return price(search, number, added) + over_cap_price(search, number)


@inlined
def _has_room(
    search: Search, drone: Record, before: int, added: tuple[float, float, float]
) -> bool:
    added_m, added_s, added_j = added
    if before == NONE:
        return fits_alone(drone, added_m, added_s, added_j)
    return fits(drone, search.routes[search.stops[before].route], added_m, added_s, added_j)
