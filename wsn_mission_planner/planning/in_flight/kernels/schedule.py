"""Fit a section's readings to its timed path, and find the time that the drone must lose."""

import math

from wsn_mission_planner.planning.in_flight.kernels.records import MOST_MEMBERS, PARTS, Refinement
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.state.records import FAR, Record

_ROUNDING_M = 1e-7
_TINY_S = 1e-9
_SAMPLE_OF_RANGE = 0.2  # the link is sampled at least this often along the path
# The drone slows wherever the link is within this share of its best.
_NEARLY_BEST = 0.95


@kernel
def lost_s(state: Refinement, number: int, drone: Record) -> float:
    """Fill `windows` and `order`, and return the time lost to reading, or FAR if one is missed.

    Each reading begins as soon as it can. It is due when the next one must begin, but not before
    halfway between the times that the two would like, so that a crowd shares the delay.
    """
    count, windows, order = state.sections[number].members, state.windows, state.order
    for index in range(count):
        if not _choose_pass(state, state.members[number * MOST_MEMBERS + index], drone, index):
            return FAR
    for index in range(count):
        _measure_gains(state, index)
        place = index
        while place and windows[order[place - 1]].wanted_s > windows[index].wanted_s:
            order[place] = order[place - 1]
            place -= 1
        order[place] = index
    due_s = next_start_s = next_wanted_s = FAR
    for place in range(count - 1, -1, -1):
        window = windows[order[place]]
        due_s = min(due_s, window.leave_s, max(next_start_s, (window.wanted_s + next_wanted_s) / 2))
        window.due_s, next_wanted_s = due_s, window.wanted_s
        spare_s = _gained_s(state, order[place], due_s) - state.sensors[window.sensor].need_s
        next_start_s = _time_of_gain(state, order[place], spare_s)
    free_s = total_s = 0.0
    for place in range(count):
        index = order[place]
        window = windows[index]
        window.start_s, window.delay_s = max(free_s, window.enter_s), 0.0
        goal_s = _gained_s(state, index, window.start_s) + state.sensors[window.sensor].need_s
        short_s = goal_s - _gained_s(state, index, window.due_s)
        if short_s > 0.0:
            window.end_s, window.delay_s = window.due_s, short_s / best_rate(state, index)
            total_s += window.delay_s + _braking_s(state, window, drone)
        else:
            window.end_s = max(window.start_s, _time_of_gain(state, index, goal_s))
        free_s = window.end_s
    return total_s


@inlined
def disc_m(sensor: Record, drone: Record) -> float:
    """Return the radius within which a drone reads a sensor; below 0 if it cannot."""
    if not sensor.lowest_m <= drone.altitude_m <= sensor.highest_m:
        return -1.0
    if drone.slant_m == 0.0 or sensor.lowest_m == sensor.highest_m:
        return float(sensor.disc_m)
    if sensor.range_m < drone.slant_m:
        return -1.0
    reach_m = math.sqrt(sensor.range_m**2 - drone.slant_m**2) - sensor.error_m
    return float(min(sensor.disc_m, reach_m))


@inlined
def _choose_pass(state: Refinement, member: Record, drone: Record, index: int) -> bool:
    sensor, passes = state.sensors[member.sensor], state.passes
    radius_m = disc_m(sensor, drone) + _ROUNDING_M
    count, total_s = 0, 0.0
    for number in range(state.run.steps):
        step = state.steps[number]
        east, north = sensor.disc_x - step.x, sensor.disc_y - step.y
        across_m = east * step.north - north * step.east
        along_m = east * step.east + north * step.north
        if abs(across_m) > radius_m or not -radius_m <= along_m <= step.length_m + radius_m:
            continue
        half_m = math.sqrt(radius_m**2 - across_m**2)
        first_m, last_m = max(0.0, along_m - half_m), min(step.length_m, along_m + half_m)
        if first_m > last_m:
            continue
        enter_s, leave_s = step.start_s + first_m / step.speed, step.start_s + last_m / step.speed
        if not count or enter_s > passes[count - 1].leave_s + _TINY_S:
            passes[count].enter_s, passes[count].length_m, passes[count].step = enter_s, 0.0, number
            count += 1
        passes[count - 1].leave_s = leave_s
        passes[count - 1].length_m += last_m - first_m
        total_s += leave_s - enter_s
    if not count:
        return False
    wanted_s, number = member.timing * total_s, 0
    while number < count - 1 and wanted_s > passes[number].leave_s - passes[number].enter_s:
        wanted_s -= passes[number].leave_s - passes[number].enter_s
        number += 1
    window, chosen = state.windows[index], passes[number]
    window.sensor, window.step, window.length_m = member.sensor, chosen.step, chosen.length_m
    window.enter_s, window.leave_s = chosen.enter_s, max(chosen.leave_s, chosen.enter_s + _TINY_S)
    window.wanted_s = min(chosen.enter_s + wanted_s, window.leave_s)
    return True


@inlined
def _measure_gains(state: Refinement, index: int) -> None:
    window, row = state.windows[index], index * (PARTS + 1)
    sensor, number = state.sensors[window.sensor], window.step
    part_s, last = (window.leave_s - window.enter_s) / PARTS, len(state.rates) - 1
    scale = sensor.per_range**2 * last
    samples = 1 + int(window.length_m * sensor.per_range / (PARTS * _SAMPLE_OF_RANGE))
    gained_s = state.gains[row] = 0.0
    sample_s, time_s = part_s / samples, window.enter_s - part_s / samples / 2
    for part in range(PARTS):
        for _ in range(samples):
            time_s += sample_s
            while state.steps[number].end_s < time_s and number < state.run.steps - 1:
                number += 1
            step = state.steps[number]
            along_m = (time_s - step.start_s) * step.speed
            east = step.x + along_m * step.east - sensor.x
            north = step.y + along_m * step.north - sensor.y
            gained_s += sample_s * state.rates[int(min(last, (east**2 + north**2) * scale + 0.5))]
        state.gains[row + part + 1] = gained_s


@inlined
def _part_at(window: Record, time_s: float) -> tuple[int, float]:
    """Return the part of the pass in which a time falls, and how far through that part it is."""
    parts = max(0.0, PARTS * (time_s - window.enter_s) / (window.leave_s - window.enter_s))
    part = int(min(PARTS - 1.0, parts))
    return part, parts - part


@inlined
def _gained_s(state: Refinement, index: int, time_s: float) -> float:
    """Return the reading that the pass gives from its beginning up to a time."""
    part, share = _part_at(state.windows[index], time_s)
    at = index * (PARTS + 1) + part
    return float(state.gains[at] + share * (state.gains[at + 1] - state.gains[at]))


@inlined
def _time_of_gain(state: Refinement, index: int, gained_s: float) -> float:
    window, row, part = state.windows[index], index * (PARTS + 1), 0
    if gained_s <= 0.0:
        return float(window.enter_s)
    while part < PARTS - 1 and state.gains[row + part + 1] < gained_s:
        part += 1
    before_s, after_s = state.gains[row + part], state.gains[row + part + 1]
    parts = part + (gained_s - before_s) / (after_s - before_s)
    return float(window.enter_s + parts * (window.leave_s - window.enter_s) / PARTS)


@kernel
def best_rate(state: Refinement, index: int) -> float:
    """Return the best rate within a window, and note the stretch where it is nearly that."""
    window, gains, row = state.windows[index], state.gains, index * (PARTS + 1)
    first, last = _part_at(window, window.start_s)[0], _part_at(window, window.due_s)[0]
    low = first
    for part in range(first + 1, last + 1):
        if gains[row + part + 1] - gains[row + part] > gains[row + low + 1] - gains[row + low]:
            low = part
    best_s, high = gains[row + low + 1] - gains[row + low], low
    while low > first and gains[row + low] - gains[row + low - 1] >= _NEARLY_BEST * best_s:
        low -= 1
    while high < last and gains[row + high + 2] - gains[row + high + 1] >= _NEARLY_BEST * best_s:
        high += 1
    part_s = (window.leave_s - window.enter_s) / PARTS
    window.slow_from_s = max(window.start_s, window.enter_s + low * part_s)
    window.slow_to_s = min(window.due_s, window.enter_s + (high + 1) * part_s)
    return float(best_s / part_s)


@inlined
def _braking_s(state: Refinement, window: Record, drone: Record) -> float:
    """Return what slowing down loses outside a pass that is too short to brake in."""
    top, rate, pass_s = drone.speed, drone.acceleration, window.leave_s - window.enter_s
    if window.length_m * rate >= top * top:
        return 0.0
    usual = window.length_m / pass_s if pass_s > 1e-3 else state.steps[window.step].speed
    slowed = max(window.length_m / (pass_s + window.delay_s), math.sqrt(rate * window.length_m))
    return float(max(0.0, (top - slowed) ** 2 - (top - usual) ** 2) / (rate * top))
