"""The back end that flies in closed loop: odometry in, velocity commands out."""

import math
from collections.abc import Callable, Sequence

from wsn_mission_planner.onboard.motion import (
    LEVEL,
    STILL,
    Odometry,
    clamp,
    speed_is_borne_out,
    to_body,
    to_map,
)
from wsn_mission_planner.onboard.path_tracking import Track, braking_speed, length_m, with_berth
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.vehicle_interface import Onward, VehicleState
from wsn_mission_planner.protocol.messages import XY, XYZ, Vehicle, Waypoint

GROUND_M = 0.3  # a drone at rest reads up to this high
_BRAKING_SHARE = 0.85  # of the acceleration; the rest corrects errors
_SETTLE_S = 0.6
_TOUCHDOWN_M_S = 0.5
_TOUCHING_M = 0.05
# A drone this low that is told to sink, and has not for this long, stands on raised ground.
_RAISED_GROUND_M, _STALLED_S, _STALLED_M_S = 2.0, 1.0, 0.1
_GENTLE_M_S = 2.0  # limits speed until a route gives the drone's own


class VelocityControl:
    """Steers the point where the drone would coast to rest.

    With a first-order lag that point moves exactly as commanded, so the drone does not overshoot.
    """

    def __init__(self, tuning: Tuning) -> None:
        self.state: VehicleState | None = None
        self._heard: Odometry | None = None
        self._answer = STILL
        self._airborne: bool | None = None
        self._in_column = False
        self._limit_m_s = math.inf
        self.position: XYZ = STILL
        self.velocity: XYZ = STILL
        self.height_m: float | None = None  # to fly at; None: come down and stay down
        self.cruise_m_s = self.climb_m_s = self.descent_m_s = _GENTLE_M_S
        self._tuning = tuning
        self._braking_m_s2 = tuning.acceleration * _BRAKING_SHARE
        self._attitude = LEVEL
        self._command: XYZ = STILL
        self._step_s, self._stalled_s = 0.1, 0.0
        self.track = Track([(0.0, 0.0)], self.cruise_m_s, self._braking_m_s2)

    @property
    def place(self) -> XY:
        return self.position[:2]

    @property
    def speed_m_s(self) -> float:
        return math.hypot(self.velocity[0], self.velocity[1])

    @property
    def has_arrived(self) -> bool:
        if self._in_column:
            return abs(self.position[2] - (self.height_m or 0.0)) <= GROUND_M
        near = math.dist(self.place, self.track.end) <= self._tuning.arrival_tolerance
        return near and self.track.on_last_leg

    @property
    def has_touched_down(self) -> bool:
        return self.position[2] <= _TOUCHING_M or self._stalled_s >= _STALLED_S

    def fit(self, vehicle: Vehicle) -> None:
        self.cruise_m_s = vehicle.speed_m_s
        self.climb_m_s, self.descent_m_s = vehicle.climb_speed_m_s, vehicle.descent_speed_m_s

    def stopping_point(self) -> tuple[XY, float]:
        run_out = self.run_out()
        return run_out[-1], length_m([self.place, *run_out]) / self.cruise_m_s

    def awaited_for_take_off(self) -> str:
        return ""

    def take_off(self, top: XYZ, onward: Onward) -> None:
        self._airborne, self._in_column, self.height_m = True, True, top[2]
        self._follow([*self.run_out(), top[:2]] if self.speed_m_s > 1 else [top[:2]])

    def go(self, waypoints: Sequence[Waypoint], onward: Onward) -> None:
        self._in_column, self.height_m, self._limit_m_s = False, waypoints[-1].z, math.inf
        self._follow([*self.run_out(), *with_berth([each.place for each in waypoints])])

    def limit_speed(self, speed_m_s: float) -> None:
        self._limit_m_s = speed_m_s

    def land(self, pad: XYZ) -> None:
        self.height_m = None
        self._follow([pad[:2]])

    def on_stale_odometry(self, decide: Callable[[], None]) -> XYZ:
        """Stop until odometry comes again, and return the command that does so."""
        if self.state:
            self.state = self.state._replace(interruption="its odometry is stale")
            decide()
        self._answer = STILL
        return STILL

    def on_odometry(self, odometry: Odometry, decide: Callable[[], None]) -> XYZ:
        """Take a measurement, let `decide` give commands, and return the velocity to command."""
        if not math.isfinite(sum(odometry.position + odometry.attitude + odometry.velocity)):
            return self.on_stale_odometry(decide)
        state = self.state
        elapsed_s = odometry.time_s - state.time_s if state else math.inf
        if elapsed_s == 0:
            return self._answer
        gap = not state or state.interruption or not 0 < elapsed_s <= self._tuning.odometry_timeout
        before, self._heard = self._heard, odometry
        if gap:
            self.on_stale_odometry(decide)
            if not speed_is_borne_out(odometry, before):  # the next command starts from it
                return STILL
        self.measure(odometry, 0.0 if gap else elapsed_s)
        if self._airborne is None:
            self._airborne = self.position[2] > GROUND_M
            self.height_m = self.position[2] if self._airborne else None
        if self.height_m is None and self.has_touched_down:
            self._airborne = False
        if gap:
            self.take_over()
        self.state = VehicleState(odometry.time_s, self.position, self.velocity, self._airborne)
        if to_map((0.0, 0.0, 1.0), odometry.attitude)[2] < -0.01:
            self.state = self.state._replace(problem="it has turned over")
        decide()
        self._answer = self.steer() if self._airborne else self.rest()
        return self._answer

    def measure(self, odometry: Odometry, step_s: float) -> None:
        self.position, self._attitude = odometry.position, odometry.attitude
        self.velocity = to_map(odometry.velocity, odometry.attitude)
        landing = self.height_m is None and self.position[2] < _RAISED_GROUND_M
        stalled = landing and abs(self.velocity[2]) < _STALLED_M_S
        self._stalled_s = self._stalled_s + step_s if stalled else 0.0
        if step_s > 0:
            self._step_s = step_s

    def take_over(self) -> None:
        """Start from the drone's present motion, and brake to a standstill straight ahead."""
        self._command = self.velocity
        (x, y), (east, north, _) = self._coasting_place(), self.velocity
        braking_s = self.speed_m_s / (2 * self._braking_m_s2)
        self._follow([(x, y), (x + east * braking_s, y + north * braking_s)])

    def run_out(self) -> list[XY]:
        """Return the part of the present track that the drone needs in order to stop."""
        speed = math.hypot(self._command[0], self._command[1])
        return self.track.ahead(speed * (speed / (2 * self._braking_m_s2) + self._step_s))

    def rest(self) -> XYZ:
        """Return the command for a drone on the ground. One that floats is pressed back down."""
        self._command = (0.0, 0.0, -_TOUCHDOWN_M_S if self.position[2] > GROUND_M else 0.0)
        return to_body(self._command, self._attitude)

    def steer(self) -> XYZ:
        """Return the next command, in the body frame."""
        settle_s = max(_SETTLE_S, 1.2 * self._step_s)
        east, north = self.track.velocity(self._coasting_place(), self._step_s, settle_s)
        last_east, last_north, last_up = self._command
        most_m_s = self._tuning.acceleration * self._step_s
        # Gain speed only with what the turn leaves, or the drone would swing wide.
        last_m_s = math.hypot(last_east, last_north)
        turning_m_s = math.dist(_at_most(east, north, last_m_s), (last_east, last_north))
        gain_m_s = math.sqrt(max(0.0, most_m_s**2 - turning_m_s**2))
        east, north = _at_most(
            east, north, min(self.cruise_m_s, self._limit_m_s, last_m_s + gain_m_s)
        )
        more_east, more_north = _at_most(east - last_east, north - last_north, most_m_s)
        more_up = clamp(self._vertical_speed(settle_s) - last_up, most_m_s)
        self._command = (last_east + more_east, last_north + more_north, last_up + more_up)
        return to_body(self._command, self._attitude)

    def _vertical_speed(self, settle_s: float) -> float:
        up_m = (self.height_m or 0.0) - self.position[2] - self.velocity[2] * self._tuning.lag
        left_m = abs(up_m)
        speed = min(left_m / settle_s, braking_speed(left_m, self._braking_m_s2, self._step_s))
        if self.height_m is None:
            return -min(self.descent_m_s, max(_TOUCHDOWN_M_S, speed if up_m < 0 else 0.0))
        return min(speed, self.climb_m_s) if up_m > 0 else -min(speed, self.descent_m_s)

    def _coasting_place(self) -> XY:
        (x, y, _), (east, north, _), lag_s = self.position, self.velocity, self._tuning.lag
        return x + east * lag_s, y + north * lag_s

    def _follow(self, points: Sequence[XY]) -> None:
        self.track = Track(points, self.cruise_m_s, self._braking_m_s2)


def _at_most(east: float, north: float, limit: float) -> XY:
    size = math.hypot(east, north)
    return (east, north) if size <= limit else (east * limit / size, north * limit / size)
