"""A first round trip through some points, by random insertion."""

from wsn_mission_planner.search.kernels.geometry.plane import norm
from wsn_mission_planner.search.kernels.jit import entry, inlined
from wsn_mission_planner.search.kernels.state.records import FAR, Table


@inlined
def _apart_m(points: Table, a: int, b: int) -> float:
    return norm(points[a, 0] - points[b, 0], points[a, 1] - points[b, 1])


@entry
def thread_points(points: Table, earlier: Table, after: Table, before: Table, order: Table) -> None:
    """Insert each point in turn where it adds least, and write the trip from point 0 to `order`.

    The last points have a row in `earlier`, and are tried only beside the points listed there.
    """
    first_listed = len(points) - len(earlier)
    after[0] = before[0] = 0
    for point in range(1, len(points)):
        least_m, best = FAR, 0
        for rank in range(point if point < first_listed else 2 * earlier.shape[1]):
            start = rank if point < first_listed else earlier[point - first_listed, rank // 2]
            start = before[start] if point >= first_listed and rank % 2 else start
            added_m = _apart_m(points, start, point) + _apart_m(points, point, after[start])
            added_m -= _apart_m(points, start, after[start])
            if added_m < least_m:
                least_m, best = added_m, start
        before[point], after[point] = best, after[best]
        before[after[best]] = point
        after[best] = point
    order[0] = 0
    for position in range(1, len(points)):
        order[position] = after[order[position - 1]]
