"""Hills inside the search: the climbs along a leg, and the ridges between a sensor and a drone."""

import math

from wsn_mission_planner.search.kernels.geometry.plane import TINY, norm
from wsn_mission_planner.search.kernels.jit import entry, inlined, kernel
from wsn_mission_planner.search.kernels.state.records import FAR, Record, Relief, Table

# A leg is judged from heights this far apart, and a long one from no more than so many.
_SAMPLE_M = 40.0
_MOST_SAMPLES = 32


@inlined
def height_m(frame: Record, z_m: Table, x: float, y: float) -> float:
    """Return a grid's height, or NaN outside it."""
    east, north = (x - frame.west) * frame.per_m, (y - frame.south) * frame.per_m
    if not (0.0 <= east < z_m.shape[1] - 1 and 0.0 <= north < z_m.shape[0] - 1):
        return math.nan
    column, row = int(east), int(north)
    east -= column
    low = z_m[row, column] + east * (z_m[row, column + 1] - z_m[row, column])
    high = z_m[row + 1, column] + east * (z_m[row + 1, column + 1] - z_m[row + 1, column])
    return float(low + (north - row) * (high - low))


@inlined
def over_hills(
    relief: Relief, run: Record, drone: Record, line: tuple[float, float, float, float], s: float
) -> tuple[float, float]:
    """Return the time and the metres climbed on a line that takes `s` seconds on the level."""
    ax, ay, bx, by = line
    frame, surface = relief.frame, relief.surface
    samples = min(_MOST_SAMPLES, 1 + int(norm(bx - ax, by - ay) / _SAMPLE_M))
    run.work += 2 + samples
    share = 1.0 / samples
    step_x, step_y, level_s = share * (bx - ax), share * (by - ay), share * s
    z_m, total_s, climbed_m = height_m(frame, surface, ax, ay), 0.0, 0.0
    for sample in range(1, samples + 1):
        next_m = height_m(frame, surface, ax + sample * step_x, ay + sample * step_y)
        rise_m = 0.0 if math.isnan(next_m - z_m) else next_m - z_m
        total_s += max(level_s, max(rise_m * drone.s_per_m_up, -rise_m * drone.s_per_m_down))
        climbed_m += max(0.0, rise_m)
        z_m = next_m
    return total_s, climbed_m


@inlined
def _crossings(start: float, change: float) -> tuple[float, float]:
    """Return the share of a line at which it first crosses a grid line, and that between two."""
    if abs(change) < TINY:
        return FAR, FAR
    ahead = math.floor(start) + 1.0 - start if change > 0.0 else start - math.floor(start)
    return ahead / abs(change), 1.0 / abs(change)


@inlined
def _tangent_m(start: float, end: float, start_m: float, middle_m: float, end_m: float) -> float:
    """Return the rise of the line from the sensor that touches a cell's bulge, or -FAR."""
    bulge_m = middle_m - 0.5 * (start_m + end_m)
    if bulge_m < 1e-6:
        return -FAR
    # Between these shares of the line, the ground is a + b t - c t² above the sensor.
    c = 4.0 * bulge_m / (end - start) ** 2
    b = (end_m - start_m) / (end - start) + c * (start + end)
    a = start_m - b * start + c * start * start
    touch = math.sqrt(max(0.0, -a / c))
    return b - 2.0 * c * touch if start <= touch <= end else -FAR


@kernel
def horizon_m(relief: Relief, from_x: float, from_y: float, x: float, y: float) -> float:
    """Return how far above a sensor its horizon may be over x, y; FAR over unknown ground."""
    frame, ground = relief.frame, relief.ground
    dx, dy = x - from_x, y - from_y
    east, east_step = _crossings((from_x - frame.west) * frame.per_m, dx * frame.per_m)
    north, north_step = _crossings((from_y - frame.south) * frame.per_m, dy * frame.per_m)
    own_m = height_m(frame, ground, from_x, from_y)
    own_doubt_m = height_m(frame, relief.doubt, from_x, from_y)
    # Within a cell of the sensor, the ground can differ from its own by only a part of the doubt.
    cell = 1.0 / max(TINY, norm(dx, dy) * frame.per_m)
    start, start_m, highest_m = 0.0, 0.0, -FAR
    while start < 1.0:
        end = min(1.0, min(east, north))
        east, north = east + east_step * (east == end), north + north_step * (north == end)
        if end - start < 1e-7 and end < 1.0:
            continue
        middle = 0.5 * (start + end)
        end_m = height_m(frame, ground, from_x + end * dx, from_y + end * dy) - own_m
        middle_m = height_m(frame, ground, from_x + middle * dx, from_y + middle * dy) - own_m
        if math.isnan(end_m + middle_m):
            return FAR
        rise_m = max(end_m / end, _tangent_m(start, end, start_m, middle_m, end_m))
        if frame.most_doubt_m > 0.0:
            doubt_m = height_m(frame, relief.doubt, from_x + end * dx, from_y + end * dy)
            rise_m += (own_doubt_m + doubt_m) / max(end, cell)
        start, start_m, highest_m = end, end_m, max(highest_m, rise_m)
    return float(highest_m + frame.pad_error_m)


@inlined
def sight_margin_m(frame: Record, distance_m: float) -> float:
    """Return how far above the horizon a drone must be, since a grazing link is a poor one."""
    return float(min(frame.most_margin_m, frame.margin_per_m * distance_m))


@entry
def measure_horizons(relief: Relief, lines: Table, horizons_m: Table, margins_m: Table) -> None:
    """Fill in the horizon and the margin for each row of a sensor's x and y and a drone's."""
    for row in range(len(lines)):
        from_x, from_y, x, y = lines[row, 0], lines[row, 1], lines[row, 2], lines[row, 3]
        horizons_m[row] = horizon_m(relief, from_x, from_y, x, y)
        margins_m[row] = sight_margin_m(relief.frame, norm(x - from_x, y - from_y))
