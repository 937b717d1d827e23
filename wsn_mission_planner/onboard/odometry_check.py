"""Whether odometry can be flown by: its numbers, its stamps and its first speed."""

import math

from wsn_mission_planner.onboard.motion import Odometry
from wsn_mission_planner.onboard.vehicle_interface import SETTLING

STALE = "its odometry is stale"
_SPEED_NOISE_M_S = 1.0


class OdometryCheck:
    """`fault` says why the latest measurement cannot be used, and is empty if it can."""

    def __init__(self, timeout_s: float) -> None:
        self.fault = SETTLING
        self.step_s = 0.0  # since the last measurement, if both are sound; otherwise 0
        self._timeout_s = timeout_s
        self._last: Odometry | None = None

    def is_repeat(self, odometry: Odometry) -> bool:
        return self._last is not None and odometry.time_s == self._last.time_s

    def take(self, odometry: Odometry, fault: str) -> None:
        """Judge a measurement. `fault` is what its receiver has already found wrong with it."""
        was_sound, self.step_s = not self.fault, 0.0
        numbers = (odometry.time_s, *odometry.position, *odometry.attitude, *odometry.velocity)
        if not math.isfinite(sum(numbers)):
            self.fault = "its odometry is not a number"
            return
        last, self._last = self._last, odometry
        step_s = odometry.time_s - last.time_s if last else math.inf
        if fault:
            self.fault = fault
        elif step_s < 0:
            self.fault = "the stamps of its odometry run backwards"
        elif last is None:
            self.fault = SETTLING
        elif step_s > self._timeout_s:
            self.fault = f"the stamps of its odometry are over {self._timeout_s:g} s apart"
        elif was_sound:
            self.step_s = step_s
        else:
            # An estimator that has just started may report anything, and the next command starts
            # from it. Gazebo's first speed is the distance from the origin over a few steps.
            moved_m_s = math.dist(odometry.position, last.position) / step_s
            agrees = math.hypot(*odometry.velocity) <= 2 * moved_m_s + _SPEED_NOISE_M_S
            self.fault = "" if agrees else "its odometry's speed disagrees with its positions"
