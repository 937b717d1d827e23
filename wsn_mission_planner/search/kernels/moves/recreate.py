"""Put the waiting items back, each where it costs least."""

from wsn_mission_planner.search.kernels.geometry.plane import norm
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.moves.offers import (
    JOIN,
    NEW_SORTIE,
    least_leg_price,
    offer_join,
    offer_leg,
    offer_sortie,
)
from wsn_mission_planner.search.kernels.moves.shortlist import ROUTES_TRIED, list_all, list_near
from wsn_mission_planner.search.kernels.rng import below, uniform
from wsn_mission_planner.search.kernels.state.edits import (
    join,
    link,
    mark_seam,
    may_launch,
    move,
    new_stop,
    open_route,
)
from wsn_mission_planner.search.kernels.state.records import FAR, Search

_BLINK_RATE = 0.01
_SORTED_RATE, _FROM_RUIN_RATE, _FARTHEST_FIRST_RATE = 0.5, 0.2, 0.67
_LONGEST_SORTED = 200
# A long leg may pass an item far from any stop, so every leg is tried at this rate over the stops.
_THOROUGH_STOPS = 10


@inlined
def _offer_legs(search: Search, item: int, legs: int) -> None:
    """Bound every leg's price, then price the most promising and those that might beat it."""
    lists, least, most_promising = search.lists, FAR, 0
    for entry in range(legs):
        lists[entry].bound = least_leg_price(search, item, lists[entry].leg)
        most_promising = entry if lists[entry].bound < least else most_promising
        least = min(least, lists[entry].bound)
    search.run.work += 2 * legs
    if least >= search.offer.price:
        return
    lists[most_promising].bound = FAR
    if uniform(search.run) >= _BLINK_RATE:
        offer_leg(search, item, lists[most_promising].leg)
    for entry in range(legs):
        if lists[entry].bound < search.offer.price:
            offer_leg(search, item, lists[entry].leg)


@kernel
def gather_offers(search: Search, item: int, is_thorough: bool) -> None:
    """Find the cheapest way to serve an item, overlooking a few for the sake of variety."""
    run, drones = search.run, len(search.drones)
    search.offer.price = FAR
    stops, legs = list_all(search) if is_thorough else list_near(search, item)
    if not search.items[item].is_pinned:
        run.work += 2 * stops
        for entry in range(stops):
            offer_join(search, item, search.lists[entry].stop)
    _offer_legs(search, item, legs)
    tried = drones if is_thorough else min(drones, ROUTES_TRIED)
    first = below(run, drones - tried + 1)
    for drone in range(first, first + tried):
        if may_launch(search, drone):
            offer_sortie(search, item, drone)


@kernel
def accept_offer(search: Search, item: int) -> None:
    """Serve an item as `search.offer` says."""
    offer = search.offer
    if offer.kind == JOIN:
        stop = offer.at
        join(search, item, stop)
        if offer.x != search.stops[stop].x or offer.y != search.stops[stop].y:
            move(search, stop, offer.x, offer.y)
    else:
        before = open_route(search, offer.at, False) if offer.kind == NEW_SORTIE else offer.at
        stop = new_stop(search, offer.x, offer.y)
        join(search, item, stop)
        link(search, stop, before)
        mark_seam(search, before)
        mark_seam(search, search.stops[stop].after)
    mark_seam(search, stop)


@kernel
def _order_waiting(search: Search) -> None:
    """Shuffle the waiting items, or sort them by their distance from the pad or from the ruin."""
    run, lists = search.run, search.lists
    choice = uniform(run)
    origin_x, origin_y = search.drones[0].pad.x, search.drones[0].pad.y
    if choice < _FROM_RUIN_RATE:
        origin = search.items[lists[0].waiting]
        origin_x, origin_y = origin.x, origin.y
    sign = -1.0 if uniform(run) < _FARTHEST_FIRST_RATE else 1.0
    is_shuffled = choice > _SORTED_RATE or run.waiting > _LONGEST_SORTED
    for entry in range(run.waiting):
        item, hole = lists[entry].waiting, entry
        if is_shuffled:
            hole = below(run, entry + 1)
            lists[entry].waiting = lists[hole].waiting
        else:
            place = search.items[item]
            key = sign * (norm(place.x - origin_x, place.y - origin_y) - place.range_m)
            while hole and lists[hole - 1].key > key:
                lists[hole].key, lists[hole].waiting = lists[hole - 1].key, lists[hole - 1].waiting
                hole -= 1
            lists[hole].key = key
        lists[hole].waiting = item


@kernel
def recreate(search: Search, allowance: float) -> bool:
    """Serve every waiting item. Give up if one fits nowhere or their prices pass the allowance."""
    run = search.run
    _order_waiting(search)
    is_thorough = uniform(run) * run.stops < _THOROUGH_STOPS
    for entry in range(run.waiting):
        item = search.lists[entry].waiting
        gather_offers(search, item, is_thorough)
        allowance -= search.offer.price
        if search.offer.price >= FAR or allowance < 0.0:
            return False
        accept_offer(search, item)
    return True
