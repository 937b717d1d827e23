"""When simulated time may move on."""

import math
from collections.abc import Iterable

from wsn_mission_planner.model.options import Option

REAL_TIME_FACTOR = Option(
    1.0,
    "Simulated seconds to a real one; 0: as fast as the collectors keep up.",
    float,
    minimum=0,
    maximum=1e4,
)
# Smooth enough to watch in real time, and coarse enough to fly fast.
_FINEST_STEP_S, _COARSEST_STEP_S = 0.05, 0.25
# On the wall clock: a collector that takes longer to answer is left behind until it speaks again.
_PATIENCE_S = 5.0
_MOST_CATCHING_UP_S = 0.1


class Lockstep:
    """Paces time by the collectors' answers and by a real-time factor, of which 0 means none.

    Time runs no faster than real while the planner works or collectors are still starting, since
    both would take as long in a real mission.
    """

    def __init__(self, real_time_factor: float, expected: Iterable[str] = ()) -> None:
        self.planner_is_busy = False
        self.awaited: set[str] = set()
        self._factor = real_time_factor or math.inf
        self._expected = set(expected)
        self._in_step: set[str] = set()
        self._stepped_at_s = self._due_s = -math.inf

    def answered(self, name: str) -> None:
        self._in_step.add(name)
        self._expected.discard(name)
        self.awaited.discard(name)

    def drop(self, name: str) -> None:
        self._in_step.discard(name)
        self.awaited.discard(name)

    def step(self, wall_s: float) -> float | None:
        """Return the length of the step to take now, or None if it is too early."""
        if self.awaited and wall_s - self._stepped_at_s < _PATIENCE_S:
            return None
        self._in_step -= self.awaited
        self.awaited.clear()
        if wall_s < self._due_s:
            return None
        hurry = self._in_step and not (self._expected or self.planner_is_busy)
        factor = self._factor if hurry else min(self._factor, 1.0)
        step_s = min(_FINEST_STEP_S * max(factor, 1.0), _COARSEST_STEP_S)
        self._due_s = max(self._due_s, wall_s - _MOST_CATCHING_UP_S) + step_s / factor
        self._stepped_at_s = wall_s
        self.awaited.update(self._in_step)
        return step_s
