"""Look all round an item for a spot, when none on the way to a leg would do."""

import math

from wsn_mission_planner.search.kernels.costs import fits_alone
from wsn_mission_planner.search.kernels.geometry.plane import TINY, nearest_on_segment, norm
from wsn_mission_planner.search.kernels.jit import kernel
from wsn_mission_planner.search.kernels.moves.offers import lone_reach_m, offer_spot
from wsn_mission_planner.search.kernels.state.edits import may_launch
from wsn_mission_planner.search.kernels.state.records import FAR, NONE, Search

_RINGS, _BEARINGS = 12, 32
_OUTSIDE_M = 1e-4


@kernel
def _offer_all_round(search: Search, item: int, number: int, before: int) -> bool:
    """Try rings round the item, and the nearest point of every zone's edge in reach."""
    place, drone, zones = search.items[item], search.drones[number], search.barriers
    reach_m = lone_reach_m(search, place, drone)
    is_legal = reach_m >= 0.0 and offer_spot(search, item, number, before, place.x, place.y)
    if reach_m <= 0.0:
        return is_legal
    least_m = 2.0 * max(0.0, norm(drone.pad.x - place.x, drone.pad.y - place.y) - reach_m)
    if before == NONE and not fits_alone(drone, least_m, search.rules.stop_s + place.read_s, 0.0):
        return True  # whatever the zones allow, the battery does not
    to_pad = math.atan2(drone.pad.y - place.y, drone.pad.x - place.x)
    for turn in range(_BEARINGS if not (search.rules.has_plain_legs and is_legal) else 1):
        bearing = to_pad + 2.0 * math.pi * turn / _BEARINGS
        for ring in range(1, _RINGS + 1):
            out_m = reach_m * ring / _RINGS
            x, y = place.x + out_m * math.cos(bearing), place.y + out_m * math.sin(bearing)
            is_legal |= offer_spot(search, item, number, before, x, y)
    layer = zones.layers[drone.layer]
    for chain in zones.chains[layer.first_chain : layer.end_chain]:
        for vertex in range(chain.first, chain.last):
            a, b = zones.vertices[vertex], zones.vertices[vertex + 1]
            x, y = nearest_on_segment(place.x, place.y, a.x, a.y, b.x, b.y)
            depth_m = norm(x - place.x, y - place.y)
            if depth_m <= reach_m:
                out = _OUTSIDE_M / (depth_m + TINY)
                x, y = x + out * (x - place.x), y + out * (y - place.y)
                is_legal |= offer_spot(search, item, number, before, x, y)
    return is_legal


@kernel
def gather_last_offers(search: Search, item: int) -> bool:
    """Find a drone that can serve the item. Return whether any may hover within its reach."""
    is_legal = False
    for route in range(search.run.routes_used):
        drone = search.routes[route].drone
        if drone != NONE and not may_launch(search, drone) and search.offer.price >= FAR:
            is_legal |= _offer_all_round(search, item, drone, search.stops[2 * route + 1].before)
    for drone in range(len(search.drones)):
        if may_launch(search, drone) and search.offer.price >= FAR:
            is_legal |= _offer_all_round(search, item, drone, NONE)
    return is_legal
