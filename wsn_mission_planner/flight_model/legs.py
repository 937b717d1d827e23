"""The speed along straight legs: within each leg's limits, and slow enough for every corner."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from wsn_mission_planner.model import Drone, Motion
from wsn_mission_planner.model.motion import LEG_JERKS_M_S3

XYZ = tuple[float, float, float]

# How far even motion between a track's points may be from the accelerating flight.
_TRACK_ERROR_M = 0.4
# The share of the acceleration that a run of corners may use to turn.
TURNING_SHARE = 0.6
_ONE_CORNER_M = 1e-3  # bends this close turn the drone at once


class Leg(NamedTuple):
    """A straight line, and the greatest speed and acceleration along it."""

    start: XYZ
    end: XYZ
    length_m: float
    top_m_s: float
    acceleration_m_s2: float


def leg_between(drone: Drone, start: XYZ, end: XYZ, speed_m_s: float, sink_m_s: float = 0) -> Leg:
    """Return a leg between two different places. A slope is slowed to the drone's climb rate.

    `speed_m_s` limits the speed over the ground, and `sink_m_s`, if given, the descent.
    """
    length_m, motion = math.dist(start, end), drone.motion
    level = math.hypot(end[0] - start[0], end[1] - start[1]) / length_m
    steep = abs(end[2] - start[2]) / length_m
    vertical_m_s = drone.climb_speed_m_s
    if end[2] < start[2]:
        vertical_m_s = min(drone.descent_speed_m_s, sink_m_s or math.inf)
    top_m_s = 1 / max(level / min(speed_m_s, drone.speed_m_s), steep / vertical_m_s)
    if motion is None:
        return Leg(start, end, length_m, top_m_s, math.inf)
    if level and (jerk_m_s3 := LEG_JERKS_M_S3.get(drone.autopilot)):
        top_m_s = min(top_m_s, (jerk_m_s3 * length_m**2 / 4) ** (1 / 3))
    slowness = max(level / motion.acceleration_m_s2, steep / motion.vertical_acceleration_m_s2)
    return Leg(start, end, length_m, top_m_s, 1 / slowness)


def corner_speed_m_s(motion: Motion, before: Leg, after: Leg) -> float:
    """Return the greatest speed from one leg into the next."""
    turn = math.dist(_heading(before), _heading(after))  # the change of velocity at 1 m/s
    top_m_s = min(before.top_m_s, after.top_m_s)
    if turn < 1e-9:
        return top_m_s
    radius_m = (before.length_m + after.length_m) / 2 / turn
    round_m_s = math.sqrt(TURNING_SHARE * motion.acceleration_m_s2 * radius_m)
    return min(top_m_s, motion.corner_change_m_s / turn, round_m_s)


def junction_speeds_m_s(motion: Motion | None, legs: Sequence[Leg]) -> list[float]:
    """Return the speed at each end of some legs that are flown from rest to rest."""
    speeds = [0.0] * (len(legs) + 1)
    if motion is None:
        return speeds
    onward = None  # the next leg of some length
    for number in reversed(range(1, len(legs))):
        corner_m_s = corner_speed_m_s(motion, legs[number - 1], legs[number])
        if legs[number].length_m > _ONE_CORNER_M:
            onward = legs[number]
        elif onward:
            corner_m_s = min(corner_m_s, corner_speed_m_s(motion, legs[number - 1], onward))
        speeds[number] = min(corner_m_s, _reachable_m_s(legs[number], speeds[number + 1]))
    for number, leg in enumerate(legs[:-1]):
        speeds[number + 1] = min(speeds[number + 1], _reachable_m_s(leg, speeds[number]))
    return speeds


def steps(leg: Leg, entry_m_s: float, exit_m_s: float) -> Iterator[tuple[float, float]]:
    """Yield the duration and the mean speed of each even step along a leg."""
    rate = leg.acceleration_m_s2
    if rate == math.inf:
        yield leg.length_m / leg.top_m_s, leg.top_m_s
        return
    ends = (entry_m_s**2 + exit_m_s**2) / 2
    peak_m_s = min(leg.top_m_s, math.sqrt(rate * leg.length_m + ends))
    yield from _ramp(entry_m_s, peak_m_s, rate)
    if (cruise_m := leg.length_m - (peak_m_s**2 - ends) / rate) > 1e-9 * leg.length_m:
        yield cruise_m / peak_m_s, peak_m_s
    yield from _ramp(peak_m_s, exit_m_s, rate)


def _ramp(from_m_s: float, to_m_s: float, rate_m_s2: float) -> Iterator[tuple[float, float]]:
    duration_s = abs(to_m_s - from_m_s) / rate_m_s2
    if duration_s > 1e-9:
        count = math.ceil(duration_s / math.sqrt(8 * _TRACK_ERROR_M / rate_m_s2))
        for step in range(count):
            yield duration_s / count, from_m_s + (to_m_s - from_m_s) * (step + 0.5) / count


def _reachable_m_s(leg: Leg, other_end_m_s: float) -> float:
    return math.sqrt(other_end_m_s**2 + 2 * leg.acceleration_m_s2 * leg.length_m)


def _heading(leg: Leg) -> list[float]:
    return [(b - a) / leg.length_m for a, b in zip(leg.start, leg.end, strict=True)]
