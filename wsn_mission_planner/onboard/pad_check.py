"""Whether a drone stands on its pad, given that its measured position drifts."""

import math

from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.vehicle_interface import VehicleState
from wsn_mission_planner.protocol.messages import XY, Vehicle

_SIGMAS = 6.0  # it landed by one error of the position, and is measured with another
_CARRIED_M_S = 0.5
_MOST_DRIFT_M = 10.0
_LOW_M = 1.0


class PadCheck:
    """A drone that was on its pad stays so until it is carried off, or the pad is moved."""

    def __init__(self, tuning: Tuning) -> None:
        self._tuning = tuning
        self._seen_on: XY | None = None
        self._carried_m = 0.0

    def observe(
        self, state: VehicleState, vehicle: Vehicle, elapsed_s: float, *, in_column: bool
    ) -> None:
        """Take a state. A drone `in_column` is being steered straight up or down."""
        if math.dist(state.place, vehicle.pad) <= self._tolerance_m(state, vehicle):
            self._seen_on, self._carried_m = vehicle.pad, 0.0
        elif state.airborne:
            is_low = state.position[2] - vehicle.pad_z_m < _LOW_M
            has_stayed = (in_column or is_low) and not state.interruption
            self._seen_on = self._seen_on if has_stayed else None
        elif (speed_m_s := math.hypot(*state.velocity[:2])) > _CARRIED_M_S:
            self._carried_m += speed_m_s * elapsed_s

    def is_at_pad(self, state: VehicleState, vehicle: Vehicle) -> bool:
        """Whether it is on its pad, or above it."""
        beyond_m = math.dist(state.place, vehicle.pad) - self._tolerance_m(state, vehicle)
        has_stayed = self._seen_on == vehicle.pad and self._carried_m <= self._tuning.pad_tolerance
        return beyond_m <= (_MOST_DRIFT_M if has_stayed else 0.0)

    def _tolerance_m(self, state: VehicleState, vehicle: Vehicle) -> float:
        # In the air it is steered by the measured position, so the error does not show.
        error_m = max(_SIGMAS * state.position_error_m, 2 * vehicle.position_error_m)
        error_m *= not state.airborne
        return self._tuning.pad_tolerance + min(error_m, 2 * _MOST_DRIFT_M)
