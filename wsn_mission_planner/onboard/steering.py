"""The control law: from a position, a velocity and a track to a velocity in the map's frame."""

import math
from collections.abc import Sequence

from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.onboard.motion import STILL, at_most, clamp
from wsn_mission_planner.onboard.path_tracking import Limits, Track, braking_speed
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.protocol.messages import XY, XYZ, Vehicle
from wsn_mission_planner.protocol.vehicles import motion_in

_BRAKING_SHARE = 0.85  # of the acceleration; the rest corrects errors
_SETTLE_S = 0.6
_PUSH_TIME_S = 2.0  # time constant of the estimate
_MOST_PUSH_M_S, _MOST_VERTICAL_PUSH_M_S = 4.0, 2.0
_STANDING_M_S = 0.5
_CLIMB_HEADROOM = 1.15  # on a slope flown at the full rate, for catching up


class Steering:
    """Steers the point where the drone would coast to rest.

    With a first-order lag that point moves exactly as commanded, so the drone does not overshoot.
    What it moves besides is the `push`, as of wind, which is estimated and taken off the command.
    """

    def __init__(self, tuning: Tuning) -> None:
        self.limits = Limits(tuning.acceleration * _BRAKING_SHARE)
        self.track = Track([Waypoint(*STILL, self.limits.cruise_m_s)], self.limits)
        self.push: XYZ = STILL
        self.standing_push: XY = (0.0, 0.0)  # the mean push while it held a place
        self.wanted: XYZ = STILL  # the command before the push is taken off
        self.coasting: XYZ = STILL
        self._tuning = tuning
        self._step_s, self._up_m_s = 0.1, 0.0

    def fit(self, vehicle: Vehicle) -> None:
        motion = motion_in(vehicle)
        # The flight model has one acceleration, which is the mean of speeding up and braking.
        planned_m_s2 = motion.acceleration_m_s2 * (1 + 1 / _BRAKING_SHARE) / 2
        self.limits = Limits(
            braking_m_s2=min(self._tuning.acceleration, planned_m_s2) * _BRAKING_SHARE,
            corner_change_m_s=motion.corner_change_m_s,
            cruise_m_s=vehicle.speed_m_s,
            climb_m_s=vehicle.climb_speed_m_s,
            descent_m_s=vehicle.descent_speed_m_s,
        )

    def measure(self, position: XYZ, velocity: XYZ, step_s: float, *, steered: bool) -> None:
        """Take a measurement. If the drone was `steered` since the last, learn the push from it."""
        (x, y, z), (east, north, up), lag_s = position, velocity, self._tuning.lag
        (last_x, last_y, last_z), wanted, push = self.coasting, self.wanted, self.push
        x, y, z = self.coasting = (x + east * lag_s, y + north * lag_s, z + up * lag_s)
        last_up, self._up_m_s, self._step_s = self._up_m_s, up, step_s or self._step_s
        if steered:
            time_s = max(_PUSH_TIME_S, 4 * step_s, 2 * lag_s)
            east = push[0] + (x - last_x - wanted[0] * step_s) / time_s
            north = push[1] + (y - last_y - wanted[1] * step_s) / time_s
            rise_m = z - last_z
            if (
                wanted[2] < -_STANDING_M_S / 2
            ):  # a height that drifts upwards must not speed up a descent
                by_speed_m = (velocity[2] + last_up) / 2 * step_s + (velocity[2] - last_up) * lag_s
                rise_m = min(rise_m, by_speed_m)
            up = push[2] + (rise_m - wanted[2] * step_s) / time_s
            self.set_push((east, north, up))
            if math.hypot(wanted[0], wanted[1]) < _STANDING_M_S:
                (old_east, old_north), share = self.standing_push, step_s / time_s
                self.standing_push = (
                    old_east + (east - old_east) * share,
                    old_north + (north - old_north) * share,
                )

    def set_push(self, push: XYZ) -> None:
        east, north = at_most(push[0], push[1], _MOST_PUSH_M_S)
        self.push = (east, north, clamp(push[2], _MOST_VERTICAL_PUSH_M_S))

    def take_over(self, velocity: XYZ) -> None:
        """Start from the drone's present motion, and brake to a standstill straight ahead."""
        (x, y, z), (east, north, _) = self.coasting, velocity
        self.wanted = velocity
        braking_s = math.hypot(east, north) / (2 * self.limits.braking_m_s2)
        start = Waypoint(x, y, z, self.limits.cruise_m_s)
        self.follow([start, start._replace(x=x + east * braking_s, y=y + north * braking_s)])

    def run_out(self) -> list[Waypoint]:
        """Return the part of the present track that the drone needs in order to stop."""
        speed = math.hypot(self.wanted[0], self.wanted[1])
        return self.track.ahead(speed * (speed / (2 * self.limits.braking_m_s2) + self._step_s))

    def follow(self, waypoints: Sequence[Waypoint]) -> None:
        self.track = Track(waypoints, self.limits)

    def along_track(self, limit_m_s: float) -> XYZ:
        """Return the command that follows the track, heights included."""
        east, north, up = self.track.velocity(
            self.coasting, self._step_s, self._settle_s, limit_m_s
        )
        up = min(up, self.limits.climb_m_s * _CLIMB_HEADROOM)
        return self._command(east, north, max(up, -self.limits.descent_m_s * _CLIMB_HEADROOM))

    def above_track(self, up_m_s: float, limit_m_s: float = math.inf) -> XYZ:
        """Return the command that follows a level track from any height, at this rate of climb."""
        at = (self.coasting[0], self.coasting[1], self.track.end[2])
        east, north, _ = self.track.velocity(at, self._step_s, self._settle_s, limit_m_s)
        return self._command(east, north, up_m_s)

    def climb_rate_to(self, z_m: float) -> float:
        """Return the rate of climb that comes to rest at a height."""
        up_m, limits = z_m - self.coasting[2], self.limits
        braking_m_s = braking_speed(abs(up_m), limits.braking_m_s2, self._step_s)
        speed = min(abs(up_m) / self._settle_s, braking_m_s)
        return min(speed, limits.climb_m_s) if up_m > 0 else -min(speed, limits.descent_m_s)

    def sink_rate(self, slow_from_z_m: float, landing_m_s: float) -> float:
        """Return the rate of descent that is down to the landing speed at a height."""
        left_m, limits = max(0.0, self.coasting[2] - slow_from_z_m), self.limits
        speed = braking_speed(left_m, limits.braking_m_s2, self._step_s, landing_m_s)
        return min(speed, limits.descent_m_s)

    @property
    def _settle_s(self) -> float:
        return max(_SETTLE_S, 1.2 * self._step_s)

    def _command(self, east: float, north: float, up: float) -> XYZ:
        (last_east, last_north, last_up), push = self.wanted, self.push
        most_m_s = self.limits.braking_m_s2 / _BRAKING_SHARE * self._step_s
        # Gain speed only with what the turn leaves, or the drone would swing wide.
        last_m_s = math.hypot(last_east, last_north)
        turning_m_s = math.dist(at_most(east, north, last_m_s), (last_east, last_north))
        gain_m_s = math.sqrt(max(0.0, most_m_s**2 - turning_m_s**2))
        east, north = at_most(east, north, min(self.limits.cruise_m_s, last_m_s + gain_m_s))
        more_east, more_north = at_most(east - last_east, north - last_north, most_m_s)
        up = last_up + clamp(up - last_up, most_m_s)
        east, north, up = self.wanted = (last_east + more_east, last_north + more_north, up)
        return east - push[0], north - push[1], up - push[2]
