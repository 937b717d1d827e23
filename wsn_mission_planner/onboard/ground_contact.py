"""Whether a drone is on the ground, judged from how it moves, since heights drift."""

import math
from enum import Enum, auto

PRESS_M_S = 0.5  # a drone on the ground is told to sink this fast, which keeps it there in wind
_SMOOTHING_S = 0.25
_MOVED_M = 0.3
# Beyond this the height has changed, even if the odometry reports no velocity.
_SURELY_MOVED_M = 1.5
_STOPPED_SHARE = 0.35  # of the rate that it is told to sink at
_PATIENCE_S = 0.6  # besides the drone's lag


class Contact(Enum):
    """What the drone is taken to be doing."""

    UNKNOWN = auto()  # it is pressed down, to see whether it sinks
    PARKED = auto()
    LIFTING = auto()
    FLYING = auto()
    LANDING = auto()


class GroundContact:
    """A drone is on the ground when it is told to sink and does not.

    `stopped_s` is how long that has been so. `has_risen` marks one that went up instead.
    """

    def __init__(self, lag_s: float) -> None:
        self.state = Contact.UNKNOWN
        self.stopped_s = 0.0
        self.has_risen = False
        self._patience_s = _PATIENCE_S + lag_s
        self._climb_m_s = 0.0
        self._from_z_m = self._rest_z_m = self._z_m = math.nan

    def become(self, state: Contact) -> None:
        self.state, self.stopped_s, self._from_z_m = state, 0.0, self._z_m
        self._rest_z_m = self._z_m

    def observe(
        self, z_m: float, up_m_s: float, told_m_s: float, step_s: float, *, may_be_ground: bool
    ) -> None:
        """Take a height, the measured rate of climb, and the rate that was commanded."""
        self._z_m = z_m
        if step_s == 0:
            self._climb_m_s, self.stopped_s = up_m_s, 0.0
            if self.state is not Contact.LIFTING:  # which may have risen unseen
                self._from_z_m = z_m
            return
        self._climb_m_s += (up_m_s - self._climb_m_s) * (1 - math.exp(-step_s / _SMOOTHING_S))
        moving_m_s = _STOPPED_SHARE * min(abs(told_m_s), PRESS_M_S * 1.5)
        if self.state is Contact.LIFTING:
            rise_m = z_m - self._from_z_m
            if rise_m > (_MOVED_M if self._climb_m_s > moving_m_s else _SURELY_MOVED_M):
                self.become(Contact.FLYING)
        elif self.state is not Contact.FLYING:
            self._observe_pressed(told_m_s < 0, moving_m_s, step_s, may_be_ground=may_be_ground)

    def _observe_pressed(
        self, is_pressed: bool, moving_m_s: float, step_s: float, *, may_be_ground: bool
    ) -> None:
        sunk_m = self._from_z_m - self._z_m
        if self.has_risen:
            self.has_risen = self._z_m > self._rest_z_m + _MOVED_M
            self._from_z_m = self._z_m
        elif not is_pressed:
            self.stopped_s, self._from_z_m = 0.0, self._z_m
        elif abs(self._climb_m_s) < moving_m_s and sunk_m < _MOVED_M:
            self.stopped_s += step_s
            if self.stopped_s >= self._patience_s and may_be_ground:
                self.become(Contact.PARKED)
        elif self.state is Contact.LANDING:
            self.stopped_s, self._from_z_m = 0.0, self._z_m
        else:
            self.stopped_s = 0.0
            self._judge_motion(sunk_m, moving_m_s)

    def _judge_motion(self, sunk_m: float, moving_m_s: float) -> None:
        """Judge a drone that should stand, or might, and whose height changes."""
        is_parked = self.state is Contact.PARKED
        if self._climb_m_s <= -moving_m_s or (sunk_m > 0 and not is_parked):
            if sunk_m > (_SURELY_MOVED_M if is_parked else 2 * _MOVED_M):
                self.become(Contact.FLYING)
        elif self._climb_m_s < moving_m_s:  # the estimate of the height has jumped
            self._from_z_m = self._z_m
        elif is_parked and -sunk_m > _SURELY_MOVED_M:
            self.has_risen = True
        elif not is_parked:  # it was still climbing when the collector started
            self._from_z_m = self._z_m
