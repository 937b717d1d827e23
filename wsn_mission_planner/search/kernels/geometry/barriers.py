"""Zones inside the search: what a line runs into, and the length of the way round."""

from wsn_mission_planner.search.kernels.geometry.plane import norm
from wsn_mission_planner.search.kernels.jit import entry, inlined, kernel
from wsn_mission_planner.search.kernels.state.records import FAR, NONE, Barriers, Record, Table

# Bends lie a little off their corners, so a line along an edge may seem to turn in by this much.
_GRAZE_M = 0.01


@inlined
def _cuts(zones: Barriers, chain: Record, ax: float, ay: float, bx: float, by: float) -> bool:
    """Whether the line from a to b crosses one of the chain's edges."""
    if max(ax, bx) < chain.west or min(ax, bx) > chain.east:
        return False
    if max(ay, by) < chain.south or min(ay, by) > chain.north:
        return False
    dx, dy = bx - ax, by - ay
    tail = zones.vertices[chain.first]
    tail_is_left = dx * (tail.y - ay) > dy * (tail.x - ax)
    for vertex in range(chain.first + 1, chain.last + 1):
        head = zones.vertices[vertex]
        head_is_left = dx * (head.y - ay) > dy * (head.x - ax)
        if head_is_left != tail_is_left:
            tail = zones.vertices[vertex - 1]
            ex, ey = head.x - tail.x, head.y - tail.y
            a_is_left = ex * (ay - tail.y) > ey * (ax - tail.x)
            if a_is_left != (ex * (by - tail.y) > ey * (bx - tail.x)):
                return True
        tail_is_left = head_is_left
    return False


@kernel
def _first_cut(
    zones: Barriers, first: int, end: int, ax: float, ay: float, bx: float, by: float
) -> int:
    """Return the first of some chains that the line from a to b crosses, or NONE."""
    for chain in range(first, end):
        if _cuts(zones, zones.chains[chain], ax, ay, bx, by):
            return chain
    return NONE


@kernel
def is_inside(zones: Barriers, layer: Record, x: float, y: float) -> bool:
    """Whether a point lies in one of a layer's polygons, which do not overlap."""
    inside = False
    for chain in zones.chains[layer.first_chain : layer.end_chain]:
        if chain.south <= y <= chain.north and x <= chain.east:
            for vertex in range(chain.first, chain.last):
                tail, head = zones.vertices[vertex], zones.vertices[vertex + 1]
                if (tail.y > y) != (head.y > y):
                    inside ^= x < tail.x + (y - tail.y) * (head.x - tail.x) / (head.y - tail.y)
    return inside


@kernel
def is_heard(zones: Barriers, item: Record, x: float, y: float, altitude_m: float) -> bool:
    """Whether the line from a sensor up to a drone passes every obstacle."""
    radio = zones.layers[len(zones.layers) - 1]
    for chain in zones.chains[radio.first_chain : radio.end_chain]:
        # The part of the line that is below the obstacle's top.
        share = 1.0 if altitude_m <= chain.height_m else chain.height_m / altitude_m
        end_x, end_y = item.x + share * (x - item.x), item.y + share * (y - item.y)
        if _cuts(zones, chain, item.x, item.y, end_x, end_y):
            return False
    return True


@inlined
def _grazes(corner: Record, x: float, y: float) -> bool:
    """Whether a line from x, y touches the corner without turning into its polygon."""
    dx, dy = corner.x - x, corner.y - y
    sides = (dx * corner.back_y - dy * corner.back_x) * (dx * corner.on_y - dy * corner.on_x)
    return bool(sides >= -_GRAZE_M * (abs(dx) + abs(dy)))


@inlined
def _note_polygon(zones: Barriers, run: Record, chain: int, noted: int) -> int:
    polygon = zones.chains[chain].polygon
    if zones.sights[polygon].polygon_mark == run.stamp:
        return noted
    zones.sights[polygon].polygon_mark = run.stamp
    zones.sights[noted].polygon = polygon
    return noted + 1


@kernel
def _list_first_bends(
    zones: Barriers,
    run: Record,
    layer: Record,
    line: tuple[float, float, float, float],
    cut: int,
    listed: int,
) -> int:
    """List the corners in sight of the line's start, on the polygons in its way and in theirs."""
    x, y, end_x, end_y = line
    run.stamp += 1
    noted = done = 0
    while cut != NONE:
        noted = _note_polygon(zones, run, cut, noted)
        cut = _first_cut(zones, cut + 1, layer.end_chain, x, y, end_x, end_y)
    while done < noted:
        polygon = zones.polygons[zones.sights[done].polygon]
        done += 1
        run.work += (polygon.end_corner - polygon.first_corner) // 3
        for number in range(polygon.first_corner, polygon.end_corner):
            corner = zones.corners[number]
            if not _grazes(corner, x, y):
                continue
            run.work += 5 + (layer.end_chain - layer.first_chain) // 4
            cut = _first_cut(zones, layer.first_chain, layer.end_chain, x, y, corner.x, corner.y)
            if cut != NONE:
                noted = _note_polygon(zones, run, cut, noted)
                continue
            zones.sights[listed].corner = number - layer.first_corner
            zones.sights[listed].distance_m = norm(corner.x - x, corner.y - y)
            listed += 1
    return listed


@kernel
def way_round_m(
    zones: Barriers, run: Record, layer: Record, ax: float, ay: float, bx: float, by: float
) -> float:
    """Return the length of a clear path from a to b, or FAR. `run` notes its first and last bends.

    It is the shortest, unless that one first bends at a polygon that is not in the way.
    """
    run.via_x, run.via_y = bx, by
    run.work += 3 + (layer.end_chain - layer.first_chain) // 4
    cut = _first_cut(zones, layer.first_chain, layer.end_chain, ax, ay, bx, by)
    if cut == NONE:
        return norm(bx - ax, by - ay)
    from_a = _list_first_bends(zones, run, layer, (ax, ay, bx, by), cut, 0)
    from_both = _list_first_bends(zones, run, layer, (bx, by, ax, ay), cut, from_a)
    shortest_m = FAR
    for first in zones.sights[:from_a]:
        row = layer.ways_at + first.corner * layer.corners
        for last in zones.sights[from_a:from_both]:
            length_m = first.distance_m + zones.ways[row + last.corner] + last.distance_m
            if length_m < shortest_m:
                corner = zones.corners[layer.first_corner + first.corner]
                shortest_m, run.via_x, run.via_y = length_m, corner.x, corner.y
                corner = zones.corners[layer.first_corner + last.corner]
                run.last_via_x, run.last_via_y = corner.x, corner.y
    return shortest_m


@entry
def measure_sight_lines(zones: Barriers, layer: Record, lengths_m: Table) -> None:
    """Fill in the distance between each two corners that a shortest path may join directly."""
    for row in range(layer.corners):
        a = zones.corners[layer.first_corner + row]
        for column in range(row):
            b = zones.corners[layer.first_corner + column]
            if not (_grazes(a, b.x, b.y) and _grazes(b, a.x, a.y)):
                continue
            if _first_cut(zones, layer.first_chain, layer.end_chain, a.x, a.y, b.x, b.y) == NONE:
                lengths_m[row, column] = norm(a.x - b.x, a.y - b.y) + 1e-9  # 0 would mean no line
