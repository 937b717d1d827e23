"""Stop a drone that moves against its commands or leaves its corridor, and decide what follows."""

import math

from wsn_mission_planner.onboard.motion import STILL
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.protocol.messages import XYZ

AGAINST_COMMANDS = "it moves against its commands: check command_frame and the odometry's frames"
_CLEAR_M_S = 1.0  # slower motion has no clear direction
_AGREEING_COSINE = 0.5
_AGAINST_S = 1.0  # besides the drone's lag
_STOP_S = 3.0  # besides four lags
_DRIFTING_M_S = 0.7
_FORGIVEN_AFTER_S = 60.0
# A wrong frame shows at once and again. A gust or a jump of the position deserves more tries.
_STRIKES_ALLOWED, _STRIKES_IF_AGAINST = 5, 3


class ControlMonitor:
    """`reason` says why the drone is being stopped. Once `has_given_up`, it stays stopped."""

    def __init__(self, tuning: Tuning) -> None:
        self.reason = ""
        self.has_given_up = False
        self._tuning = tuning
        self._expected: XYZ = STILL
        self._against_s = self._stopped_s = self._sound_s = 0.0
        self._strikes = 0

    def watch_flight(self, velocity: XYZ, wanted: XYZ, off_m: float, step_s: float) -> None:
        """Compare the velocity with the wanted one, and the offset with the corridor."""
        tuning, (east, north, up) = self._tuning, self._expected
        share = step_s / (step_s + tuning.lag)
        east, north, up = self._expected = (
            east + (wanted[0] - east) * share,
            north + (wanted[1] - north) * share,
            up + (wanted[2] - up) * share,
        )
        told_m_s, moved_m_s = math.hypot(east, north, up), math.hypot(*velocity)
        agreement = east * velocity[0] + north * velocity[1] + up * velocity[2]
        is_clear = min(told_m_s, moved_m_s) > _CLEAR_M_S
        is_against = is_clear and agreement < _AGREEING_COSINE * told_m_s * moved_m_s
        self._against_s = self._against_s + step_s if is_against else 0.0
        self._sound_s += step_s
        if self._against_s > _AGAINST_S + tuning.lag or (is_against and off_m > tuning.corridor):
            self._stop(AGAINST_COMMANDS, _STRIKES_IF_AGAINST)
        elif off_m > tuning.corridor:
            self._stop(f"it has left the corridor of {tuning.corridor:g} m round its track", 1)
        elif self._sound_s > _FORGIVEN_AFTER_S:
            self._strikes = 0

    def watch_stop(self, velocity: XYZ, step_s: float) -> None:
        """Wait for the drone to stand. One that drifts on is being pushed, and must be steered."""
        self._stopped_s += step_s
        if self._stopped_s < _STOP_S + 4 * self._tuning.lag or self.has_given_up:
            return
        if math.hypot(*velocity) > _DRIFTING_M_S:
            self._strikes = 0
        self.has_given_up = self._strikes >= _STRIKES_ALLOWED
        if not self.has_given_up:
            self.reason = ""

    def _stop(self, reason: str, strikes: int) -> None:
        self.reason, self._expected = reason, STILL
        self._against_s = self._stopped_s = self._sound_s = 0.0
        self._strikes += strikes
