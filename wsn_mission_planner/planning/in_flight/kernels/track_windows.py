"""Readings on a track that the flight model has flown."""

import math

from wsn_mission_planner.search.kernels.geometry.plane import norm
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.state.records import FAR, Record, Table

# The link is sampled each time the drone has moved this share of the sensor's range.
_STEP_OF_RANGE = 0.01


@kernel
def read_early(track: Table, rates: Table, readings: Table) -> None:
    """Begin each reading as soon as the one before has ended, and note what it is short of."""
    free_s = 0.0
    for reading in readings:
        reading.start_s = min(max(free_s, reading.open_s), reading.close_s)
        reading.end_s = _sweep(track, rates, reading, reading.start_s, reading.close_s)
        free_s = reading.close_s if reading.ends_at_close else reading.end_s


@kernel
def read_centred(track: Table, rates: Table, readings: Table) -> None:
    """Put each reading as near to its sensor as the others allow. They must all fit."""
    latest_s = FAR
    for index in range(len(readings) - 1, -1, -1):
        reading = readings[index]
        latest_s = _sweep(track, rates, reading, min(latest_s, reading.close_s), reading.open_s)
        reading.latest_s = latest_s
    free_s = 0.0
    for reading in readings:
        need_s, earliest_s = reading.need_s, max(free_s, reading.open_s)
        reading.need_s = FAR
        _sweep(track, rates, reading, earliest_s, reading.close_s)
        reading.need_s = need_s
        # Early is safer than late, as a drone that is delayed can only read later.
        wanted_s = min(reading.near_s - 0.7 * need_s, (reading.latest_s + 2 * reading.near_s) / 3)
        reading.start_s = max(earliest_s, min(wanted_s, reading.latest_s - 0.02 * need_s))
        reading.end_s = free_s = _sweep(track, rates, reading, reading.start_s, reading.close_s)


@kernel
def _sweep(track: Table, rates: Table, reading: Record, from_s: float, to_s: float) -> float:
    """Read from one time towards another, which may be earlier. Return when the need is met."""
    sign = 1 if to_s >= from_s else -1
    row, time_s, left_s = _row_at(track, from_s), from_s, reading.need_s
    nearest, ratio_s = _ratio_at(track, row, reading, time_s), 0.0
    reading.near_s, reading.ratio = time_s, nearest
    while left_s > 0.0 and sign * (to_s - time_s) > 0.0 and 0 <= row < len(track) - 1:
        until_s = min(to_s, track[row + 1, 0]) if sign > 0 else max(to_s, track[row, 0])
        span_s = max(0.0, sign * (until_s - time_s))
        moved_m = norm(track[row + 1, 1] - track[row, 1], track[row + 1, 2] - track[row, 2])
        moved_m *= span_s / (track[row + 1, 0] - track[row, 0] + 1e-12)
        steps = 1 + int(min(1e4, moved_m * reading.per_range / _STEP_OF_RANGE))
        for _ in range(steps):
            ratio = _ratio_at(track, row, reading, time_s + sign * span_s / steps / 2)
            rate = rates[int(min(1.0, ratio * ratio) * (len(rates) - 1) + 0.5)]
            step_s = min(span_s / steps, left_s / rate)
            if ratio < nearest:
                nearest, reading.near_s = ratio, time_s + sign * step_s / 2
            left_s = left_s - step_s * rate if step_s == span_s / steps else 0.0
            time_s, ratio_s = time_s + sign * step_s, ratio_s + ratio * step_s
            if left_s <= 0.0:
                break
        row += sign
    reading.short_s = max(0.0, left_s)
    if math.fabs(time_s - from_s) > 1e-9:
        reading.ratio = ratio_s / math.fabs(time_s - from_s)
    return time_s


@inlined
def _row_at(track: Table, time_s: float) -> int:
    low, high = 0, len(track) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if track[middle, 0] <= time_s else (low, middle)
    return low


@inlined
def _ratio_at(track: Table, row: int, reading: Record, time_s: float) -> float:
    share = (time_s - track[row, 0]) / (track[row + 1, 0] - track[row, 0] + 1e-12)
    x = track[row, 1] + share * (track[row + 1, 1] - track[row, 1])
    y = track[row, 2] + share * (track[row + 1, 2] - track[row, 2])
    return float(norm(x - reading.x, y - reading.y) * reading.per_range)
