"""Notice a drone that still reports but cannot go on, so that it does not keep its sensors."""

import math

from wsn_mission_planner.onboard.motion import STILL
from wsn_mission_planner.onboard.state_machine import IN_THE_COLUMN, StateMachine
from wsn_mission_planner.protocol.messages import Phase

_UNDER_WAY = IN_THE_COLUMN | {Phase.CRUISING, Phase.RETURNING}
_PATIENCE_S = 20.0
_HEADWAY_M = 1.0


class StallDetector:
    """`problem` says what has befallen the drone, and is empty again once that is over."""

    def __init__(self) -> None:
        self.problem = ""
        self._anchor, self._standing_s = STILL, 0.0

    def watch(self, observed_s: float, machine: StateMachine) -> None:
        vehicle, position = machine.vehicle, machine.state.position
        slowest_m_s = min(vehicle.speed_m_s, vehicle.climb_speed_m_s, vehicle.descent_speed_m_s)
        headway_m = min(_HEADWAY_M, slowest_m_s * _PATIENCE_S / 4)
        may_be_unarmed = position[2] <= 0.3 and machine.is_over_pad
        should_move = machine.phase in _UNDER_WAY and not (machine.hindrance or may_be_unarmed)
        if should_move and math.dist(position, self._anchor) < headway_m:
            self._standing_s += observed_s
        else:
            self._anchor, self._standing_s = position, 0.0
        self.problem = "it does not move as commanded" if self._standing_s > _PATIENCE_S else ""
