"""Draw a section's path and time it, as the flight model would in still air on the level."""

import math

from wsn_mission_planner.planning.in_flight.kernels.records import (
    MOST_CORNERS,
    MOST_IN_RAMP,
    SWERVE_S,
    Refinement,
)
from wsn_mission_planner.search.kernels.geometry.plane import norm
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.state.records import NONE, Record

_Line = tuple[float, float, float, float]

_SAME_PLACE_M = 1e-9
_LEAST_STRAIGHT_M = 0.2
_MOST_EXCESS_M = 1.0
_RAMP_STEP_S = 1.03  # as in the flight model's track, at the usual acceleration


@kernel
def start_of(state: Refinement, number: int) -> tuple[float, float]:
    """Return where a section begins."""
    section = state.sections[number]
    if section.before == NONE:
        return state.sorties[section.sortie].start_x, state.sorties[section.sortie].start_y
    return end_of(state, section.before)


@kernel
def end_of(state: Refinement, number: int) -> tuple[float, float]:
    """Return where a section ends."""
    section = state.sections[number]
    if section.after == NONE:
        return state.sorties[section.sortie].end_x, state.sorties[section.sortie].end_y
    last = state.corners[number * MOST_CORNERS + section.corners - 1]
    first = state.corners[section.after * MOST_CORNERS]
    return last.x + section.share * (first.x - last.x), last.y + section.share * (first.y - last.y)


@kernel
def draw(state: Refinement, number: int, drone: Record) -> None:
    """Fill `points` with the section's path, its corners rounded."""
    outline, count = state.outline, 1
    outline[0].x, outline[0].y = start_of(state, number)
    section = state.sections[number]
    corners = section.corners
    # Neither section sees the turn at a corner that lies just where they meet: it counts as a halt.
    state.run.halts_first, state.run.halts_last = section.before == NONE, section.after == NONE
    for index in range(corners + 1):
        if index < corners:
            corner = state.corners[number * MOST_CORNERS + index]
            x, y, radius_m = corner.x, corner.y, corner.radius_m
        else:
            x, y = end_of(state, number)
            radius_m = 0.0
        if _lead_to(outline[count - 1], x, y):
            outline[count].x, outline[count].y, outline[count].speed = x, y, radius_m
            count += 1
        elif index == 0:
            state.run.halts_first = True
        elif index == corners:
            state.run.halts_last = True
    # From here on, the outline's `speed` holds how much of each leg the arc would like to take.
    outline[0].speed = outline[count - 1].speed = 0.0
    for index in range(1, count - 1):
        sine, cosine = _turn(outline[index - 1], outline[index])
        outline[index].speed *= abs(sine) / (1.0 + cosine + 1e-9)
    state.points[0].x, state.points[0].y = outline[0].x, outline[0].y
    state.run.points = 1
    for index in range(1, count - 1):
        _add_arc(state, drone, index)
    _add_point(state, outline[count - 1].x, outline[count - 1].y)


@inlined
def _lead_to(point: Record, x: float, y: float) -> bool:
    """Set the leg that leaves a point, and return whether it has a length."""
    length_m = norm(x - point.x, y - point.y)
    if length_m <= _SAME_PLACE_M:
        return False
    point.east, point.north = (x - point.x) / length_m, (y - point.y) / length_m
    point.length_m = length_m
    return True


@inlined
def _turn(before: Record, after: Record) -> tuple[float, float]:
    """Return the sine and cosine of the turn from one leg into the next."""
    return (
        before.east * after.north - before.north * after.east,
        before.east * after.east + before.north * after.north,
    )


@inlined
def _add_point(state: Refinement, x: float, y: float) -> None:
    if _lead_to(state.points[state.run.points - 1], x, y):
        state.points[state.run.points].x, state.points[state.run.points].y = x, y
        state.run.points += 1


@kernel
def _add_arc(state: Refinement, drone: Record, index: int) -> None:
    """Add a corner as the fewest small ones that lose no more speed than its radius does."""
    before, corner, after = state.outline[index - 1], state.outline[index], state.outline[index + 1]
    tangent_m, count = corner.speed, 1
    angle = radius_m = 0.0
    if tangent_m > 0.0:
        room = min(
            (before.length_m - _LEAST_STRAIGHT_M) / (before.speed + tangent_m),
            (corner.length_m - _LEAST_STRAIGHT_M) / (after.speed + tangent_m),
        )
        tangent_m *= max(0.0, min(1.0, room))
        sine, cosine = _turn(before, corner)
        angle, radius_m = math.atan2(sine, cosine), tangent_m * (1.0 + cosine) / abs(sine)
        speed = min(drone.speed, math.sqrt(drone.turning * max(0.0, radius_m)))
        count = min(drone.most_in_arc, 1 + int(abs(angle) * speed / drone.corner_change))
    if count == 1:
        _add_point(state, corner.x, corner.y)
        return
    sine, cosine = math.sin(angle / count), math.cos(angle / count)
    side_m = 2.0 * radius_m * abs(sine) / (1.0 + cosine)
    east, north = before.east, before.north
    x, y = corner.x - (tangent_m - side_m / 2) * east, corner.y - (tangent_m - side_m / 2) * north
    for _ in range(count):
        _add_point(state, x, y)
        east, north = east * cosine - north * sine, east * sine + north * cosine
        x, y = x + side_m * east, y + side_m * north


@kernel
def time_path(state: Refinement, section: Record, drone: Record) -> tuple[float, float]:
    """Fill `steps` from `points`, and return the path's length and duration."""
    points, last, top, rate = state.points, state.run.points - 1, drone.speed, drone.acceleration
    points[last].speed = 0.0 if state.run.halts_last else top
    for index in range(last - 1, -1, -1):
        point = points[index]
        most = points[index + 1].speed ** 2 + 2.0 * rate * point.length_m
        if index:
            before = points[index - 1]
            turn = norm(point.east - before.east, point.north - before.north) + 1e-12
            round_ = drone.turning * (before.length_m + point.length_m) / 2 / turn
            most = min(most, round_, (drone.corner_change / turn) ** 2)
        point.speed = top if most >= top * top else math.sqrt(most)
    if state.run.halts_first:
        points[0].speed = 0.0
    state.run.steps = 0
    length_m = time_s = 0.0
    for index in range(last):
        point, after = points[index], points[index + 1]
        if after.speed > point.speed:
            after.speed = min(after.speed, math.sqrt(point.speed**2 + 2 * rate * point.length_m))
        time_s = _add_steps(state, point, after.speed, drone, time_s)
        length_m += point.length_m
    if not last:
        points[0].east, points[0].north = 1.0, 0.0
        _add_step(state, points[0], 0.0, 0.0, 1.0, 0.0)
    # A change of speed that is under way where two sections meet is charged to this one.
    unfinished = (top - points[0].speed) ** 2 * (section.before != NONE)
    unfinished += (top - points[last].speed) ** 2 * (section.after != NONE)
    return length_m, time_s + unfinished / (2.0 * rate * top)


@kernel
def _add_steps(state: Refinement, leg: Record, exit_: float, drone: Record, time_s: float) -> float:
    entry, peak, rate = leg.speed, drone.speed, drone.acceleration
    if entry == peak and exit_ == peak:
        _add_step(state, leg, 0.0, leg.length_m, peak, time_s)
        return float(time_s + leg.length_m / peak)
    ends = (entry**2 + exit_**2) / 2
    peak = min(peak, math.sqrt(rate * leg.length_m + ends))
    along_m = 0.0
    for phase in range(3):  # speeding up, cruising, braking
        first, last = entry if phase == 0 else peak, exit_ if phase == 2 else peak
        duration_s = abs(last - first) / rate
        if phase == 1:
            duration_s = (leg.length_m - along_m - (peak**2 - exit_**2) / (2 * rate)) / peak
        if duration_s > 1e-9:
            count = 1 if phase == 1 else min(MOST_IN_RAMP, 1 + int(duration_s / _RAMP_STEP_S))
            for step in range(count):
                speed = first + (last - first) * (step + 0.5) / count
                _add_step(state, leg, along_m, speed * duration_s / count, speed, time_s)
                along_m += speed * duration_s / count
                time_s += duration_s / count
    return time_s


@inlined
def _add_step(
    state: Refinement, leg: Record, along_m: float, length_m: float, speed: float, time_s: float
) -> None:
    step = state.steps[state.run.steps]
    state.run.steps += 1
    step.x, step.y = leg.x + along_m * leg.east, leg.y + along_m * leg.north
    step.east, step.north, step.length_m, step.speed = leg.east, leg.north, length_m, speed
    step.start_s, step.end_s = time_s, time_s + length_m / speed


@kernel
def excess_swerve_m(state: Refinement, section: Record, drone: Record) -> float:
    """Return how far the timed path goes over the drone's `swerve_m`, summed over its turns.

    Beyond a point, a harder turn takes no longer to ease, and counts no more.
    """
    steps, last = state.steps, state.run.steps - 1
    first_s = 0.0 if section.before == NONE else -math.inf
    last_s = steps[last].end_s if section.after == NONE else math.inf
    behind = ahead = 0
    total_m = worst_m = 0.0
    for number in range(1, last + 1):
        step = steps[number]
        while steps[behind].end_s < step.start_s - SWERVE_S:
            behind += 1
        while ahead < last and steps[ahead].end_s < step.start_s + SWERVE_S:
            ahead += 1
        a, b = steps[behind], steps[ahead]
        a_m = (max(first_s, step.start_s - SWERVE_S) - a.start_s) * a.speed
        b_m = (min(last_s, step.start_s + SWERVE_S) - b.start_s) * b.speed
        east = a.x + a_m * a.east + b.x + b_m * b.east - 2 * step.x
        north = a.y + a_m * a.north + b.y + b_m * b.north - 2 * step.y
        if east * east + north * north > drone.swerve_m**2:
            worst_m = max(worst_m, min(_MOST_EXCESS_M, norm(east, north) - drone.swerve_m))
        else:
            total_m, worst_m = total_m + worst_m, 0.0
    return total_m + worst_m


@kernel
def is_clear(state: Refinement, drone: Record) -> bool:
    """Whether the path in `points` crosses no edge of the drone's keep-outs."""
    points = state.points
    west = east = points[0].x
    south = north = points[0].y
    for index in range(1, state.run.points):
        west, east = min(west, points[index].x), max(east, points[index].x)
        south, north = min(south, points[index].y), max(north, points[index].y)
    for number in range(drone.first_chain, drone.end_chain):
        chain = state.chains[number]
        if _overlaps(chain, west, east, south, north):
            state.run.work += 1
            for index in range(1, state.run.points):
                if _crosses(state, chain, points[index - 1], points[index]):
                    return False
    return True


@inlined
def _overlaps(chain: Record, west: float, east: float, south: float, north: float) -> bool:
    return bool(
        west <= chain.east and east >= chain.west and south <= chain.north and north >= chain.south
    )


@inlined
def _crosses(state: Refinement, chain: Record, a: Record, b: Record) -> bool:
    if not _overlaps(chain, min(a.x, b.x), max(a.x, b.x), min(a.y, b.y), max(a.y, b.y)):
        return False
    for vertex in range(chain.first, chain.last):
        tail, head = state.vertices[vertex], state.vertices[vertex + 1]
        leg, edge = (a.x, a.y, b.x, b.y), (tail.x, tail.y, head.x, head.y)
        if _straddles(leg, edge) and _straddles(edge, leg):
            return True
    return False


@inlined
def _straddles(line: _Line, other: _Line) -> bool:
    """Whether the ends of `other` lie on different sides of a line."""
    x, y, east, north = line[0], line[1], line[2] - line[0], line[3] - line[1]
    is_left = east * (other[1] - y) > north * (other[0] - x)
    return is_left != (east * (other[3] - y) > north * (other[2] - x))
