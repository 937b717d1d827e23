"""Notice a drone that still reports but cannot go on, so that it does not keep its sensors."""

import math

from wsn_mission_planner.onboard.motion import STILL
from wsn_mission_planner.onboard.vehicle_interface import VehicleState
from wsn_mission_planner.protocol.messages import Vehicle

_PATIENCE_S = 20.0
_HEADWAY_M = 1.0
_TAKE_OFF_S = 120.0  # someone may have to arm it
# A command is overdue after this many times its expected duration, and this much more.
_OVERDUE_FACTOR, _OVERDUE_S = 3.0, 45.0


class StallDetector:
    """`problem` says why the present command does not end, and is empty again once it moves on."""

    def __init__(self) -> None:
        self.problem = ""
        self._anchor, self._standing_s = STILL, 0.0
        self._grounded_s, self._allowed_s = 0.0, math.inf

    def expect(self, duration_s: float) -> None:
        """Take how long a new command should last."""
        self._allowed_s = _OVERDUE_FACTOR * duration_s + _OVERDUE_S

    def rest(self, state: VehicleState) -> None:
        """Note a step in which the drone was not meant to move."""
        self.problem, self._anchor = "", state.position
        self._standing_s = self._grounded_s = 0.0

    def watch(self, state: VehicleState, vehicle: Vehicle, observed_s: float) -> None:
        """Note a step in which the drone was meant to move."""
        if not state.airborne:
            self._grounded_s += observed_s
            is_late = self._grounded_s > _TAKE_OFF_S
            self.problem = "it does not leave the ground: is it armed?" if is_late else ""
            return
        slowest_m_s = min(vehicle.speed_m_s, vehicle.climb_speed_m_s, vehicle.descent_speed_m_s)
        headway_m = min(_HEADWAY_M, slowest_m_s * _PATIENCE_S / 4)
        if math.dist(state.position, self._anchor) < headway_m:
            self._standing_s += observed_s
        else:
            self._anchor, self._standing_s = state.position, 0.0
        self._allowed_s -= observed_s
        if self._standing_s > _PATIENCE_S:
            self.problem = "it does not move as commanded"
        else:
            self.problem = "it makes too little progress" if self._allowed_s < 0 else ""
