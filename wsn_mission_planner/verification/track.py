"""Verify a sortie's track: that the drone can fly it, and what it takes in time and energy."""

from typing import NamedTuple

import numpy as np

from wsn_mission_planner.model import Drone, Motion, PlanError, Route
from wsn_mission_planner.model.drone import DRAG_SHARE_S3_M3
from wsn_mission_planner.verification.figures import TOLERANCE, Floats, compare

# A track's point may be this far from the flight that it stands for.
_TRACK_ERROR_M = 0.5
_SLACK = 1.001
_SLACK_M = 1e-3
_SLACK_M_S = 0.02
_INSTANT_S = 1e-5  # a shorter step says nothing about speed


class _Steps(NamedTuple):
    """From each point of a track to the next: its start, duration, and move east, north and up."""

    start_s: Floats
    duration_s: Floats
    move_m: Floats

    @property
    def level_m(self) -> Floats:
        distances_m: Floats = np.hypot(self.move_m[:, 0], self.move_m[:, 1])
        return distances_m

    def through_air_m(self, drone: Drone) -> Floats:
        distances_m: Floats = np.hypot(
            *(self.move_m[:, :2].T - np.outer(drone.wind_m_s, self.duration_s))
        )
        return distances_m


def verify_track(route: Route, drone: Drone, where: str) -> None:
    """Raise `PlanError` for a track that leaves the waypoints, is misstated or is too quick."""
    track = np.array(route.track, float).reshape(-1, 4)
    change = np.diff(track, axis=0)
    steps = _Steps(track[:-1, 0], change[:, 0], change[:, 1:])
    if not (np.isfinite(track).all() and track[0, 0] == 0 and (steps.duration_s >= 0).all()):
        raise PlanError(f"the times of the track of {where} do not rise from 0")
    compare(f"the duration of {where}", route.duration_s, track[-1, 0])
    _verify_course(route, drone, track, steps, where)
    _refuse(where, "too fast", steps, steps.level_m / drone.speed_m_s)
    _refuse(where, "too fast up", steps, steps.move_m[:, 2] / drone.climb_speed_m_s)
    _refuse(where, "too fast down", steps, -steps.move_m[:, 2] / drone.descent_speed_m_s)
    if drone.max_airspeed_m_s:
        air_s = steps.through_air_m(drone) / drone.max_airspeed_m_s
        _refuse(where, "too fast through the air", steps, air_s)
    if drone.motion:
        _verify_acceleration(drone.motion, steps, where)
        _verify_ends(route, drone, drone.motion, track, steps, where)
    if drone.power:
        compare(f"the energy of {where}", route.energy_wh or 0.0, _energy_wh(drone, steps))


def _refuse(where: str, fault: str, steps: _Steps, needed_s: Floats) -> None:
    allowed_s = _SLACK * steps.duration_s + _INSTANT_S
    for row in np.flatnonzero(~(needed_s <= allowed_s)):
        raise PlanError(f"{where} is {fault} at {steps.start_s[row]:.1f} s")


def _verify_course(route: Route, drone: Drone, track: Floats, steps: _Steps, where: str) -> None:
    """A track that meets every waypoint in turn, and is no longer than they are, lies on them."""
    x, y, z, _, hold_s = np.array([waypoint[:5] for waypoint in route.waypoints], float).T
    places = np.column_stack([x, y, z])
    times_s = np.array([(w.arrive_s, w.leave_s) for w in route.waypoints], float)
    settle_s = drone.motion.settle_s if drone.motion else 0.0
    halts_s = np.where([w.halts for w in route.waypoints], hold_s + settle_s, 0.0)
    is_in_order = (np.diff(times_s.ravel(), prepend=0, append=track[-1, 0]) >= -TOLERANCE).all()
    if not (is_in_order and (times_s[:, 1] - times_s[:, 0] >= halts_s - TOLERANCE).all()):
        raise PlanError(f"the waypoints of {where} are out of order, or leave no time for a hold")
    for moments_s in times_s.T:
        flown = np.column_stack([np.interp(moments_s, track[:, 0], axis) for axis in track.T[1:]])
        for row in np.flatnonzero(~(np.linalg.norm(flown - places, axis=1) <= _SLACK_M)):
            raise PlanError(f"the track of {where} misses waypoint {row + 1}")
    ground = np.array([*drone.pad, drone.pad_z_m])
    course = np.vstack([places[0] if route.airborne else ground, places, ground])
    length_m = np.linalg.norm(np.diff(course, axis=0), axis=1).sum()
    is_longer = not np.linalg.norm(steps.move_m, axis=1).sum() <= length_m + _SLACK_M
    if is_longer or not np.allclose(track[[0, -1], 1:], course[[0, -1]], rtol=0, atol=_SLACK_M):
        raise PlanError(f"the track of {where} leaves its path")
    leg = np.searchsorted(times_s[:, 0], steps.start_s + steps.duration_s / 2)
    speeds_m_s = np.array([*(waypoint.speed_m_s for waypoint in route.waypoints), np.inf])
    if not (speeds_m_s[:-1] <= drone.speed_m_s * _SLACK).all() or not (speeds_m_s > 0).all():
        raise PlanError(f"a waypoint of {where} has a speed that {drone.name} cannot fly")
    _refuse(where, "faster than its waypoint says", steps, steps.level_m / speeds_m_s[leg])


def _verify_acceleration(motion: Motion, steps: _Steps, where: str) -> None:
    """Compare the velocities of steps that follow each other, from rest to rest."""
    real = steps.duration_s > _INSTANT_S
    velocities = np.pad(steps.move_m[real] / steps.duration_s[real, None], ((1, 1), (0, 0)))
    durations_s, moments_s = np.pad(steps.duration_s[real], 1), steps.start_s[real]
    # A longer step than this is even flight, so only this much of it is there to change speed in.
    slowest = min(motion.acceleration_m_s2, motion.vertical_acceleration_m_s2)
    ramps_s = np.minimum(durations_s, np.sqrt(8 * _TRACK_ERROR_M / slowest)) / 2
    between_s = ramps_s[:-1] + ramps_s[1:]
    change = np.diff(velocities, axis=0)
    is_moving = np.linalg.norm(velocities, axis=1) > 0
    corner_m_s = motion.corner_change_m_s * (is_moving[:-1] & is_moving[1:]) + _SLACK_M_S
    for changed_m_s, rate in (
        (np.hypot(change[:, 0], change[:, 1]), motion.acceleration_m_s2),
        (np.abs(change[:, 2]), motion.vertical_acceleration_m_s2),
    ):
        for row in np.flatnonzero(~(changed_m_s <= rate * between_s + corner_m_s)):
            moment_s = moments_s[min(int(row), len(moments_s) - 1)]
            raise PlanError(f"{where} turns or changes speed too hard at {moment_s:.1f} s")


def _verify_ends(
    route: Route, drone: Drone, motion: Motion, track: Floats, steps: _Steps, where: str
) -> None:
    first, last = route.waypoints[0], route.waypoints[-1]
    moving = np.flatnonzero(steps.move_m.any(axis=1))
    if last.z <= drone.pad_z_m or not len(moving):
        return
    takes_off = not route.airborne and first.z > drone.pad_z_m
    if takes_off and not steps.start_s[moving[0]] >= motion.spin_up_s - TOLERANCE:
        raise PlanError(f"{where} leaves no time to spin up")
    if not track[-1, 0] - track[moving[-1] + 1, 0] >= motion.spin_down_s - TOLERANCE:
        raise PlanError(f"{where} leaves no time to spin down")
    is_low = track[1:, 3] < drone.pad_z_m + motion.landing_height_m - _SLACK_M
    is_landing = is_low & (steps.start_s >= last.leave_s - TOLERANCE)
    _refuse(
        where,
        "landing too fast",
        steps,
        -steps.move_m[:, 2] * is_landing / motion.landing_speed_m_s,
    )


def _energy_wh(drone: Drone, steps: _Steps) -> float:
    power = drone.power
    assert power is not None
    air_m = steps.through_air_m(drone)
    cruise_s = air_m / drone.speed_m_s
    if power.cruise_w < power.hover_w:  # the power stops falling at the cruise speed
        cruise_s = np.minimum(cruise_s, steps.duration_s)
    climb_s = np.maximum(0, steps.move_m[:, 2]) / drone.climb_speed_m_s
    joules = power.cruise_w * cruise_s + power.climb_w * climb_s
    joules += power.hover_w * (steps.duration_s - cruise_s - climb_s)
    cubes = np.nan_to_num(air_m / steps.duration_s, posinf=0) ** 3 - drone.speed_m_s**3
    joules += DRAG_SHARE_S3_M3 * power.hover_w * np.maximum(0, cubes) * steps.duration_s
    least_w = min(power.cruise_w, power.hover_w, power.climb_w)
    return float(np.maximum(joules, least_w * steps.duration_s).sum() / 3600)
