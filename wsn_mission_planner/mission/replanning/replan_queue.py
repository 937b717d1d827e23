"""What waits to be planned, and when its turn comes. All times are on the wall clock."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

from wsn_mission_planner.mission.dispatch import PublishedPlan
from wsn_mission_planner.mission.inputs import Inputs

Edit = Callable[[Inputs], Inputs]

# A stream of changes that never pauses is planned after this many times the debounce.
_LONGEST_BURST = 20
_FIRST_RETRY_S = 1.0
_LONGEST_RETRY_S = 30.0


@dataclass(frozen=True, kw_only=True)
class Request:
    """A change whose sender waits for the plan. It applies whole or, on an error, not at all."""

    edit: Edit = lambda inputs: inputs
    start_over: bool = False
    dry_run: bool = False
    answer: "Future[PublishedPlan]" = field(default_factory=Future)


@dataclass
class RetryTimer:
    """The last failure of one kind of solve, and when to try it again."""

    error: Exception | None = None
    until_s: float = 0.0
    pause_s: float = 0.0

    def fail(self, error: Exception, wall_s: float) -> None:
        self.pause_s = min(max(_FIRST_RETRY_S, 2 * self.pause_s), _LONGEST_RETRY_S)
        self.error, self.until_s = error, wall_s + self.pause_s

    def clear(self) -> None:
        self.error, self.until_s, self.pause_s = None, 0.0, 0.0


class ReplanQueue:
    """`wanted` runs ahead of the inputs of the plan in force, until a plan for it is adopted.

    Changes that cannot be planned stay wanted, since a later one may mend them. Meanwhile
    replans after faults go on with the inputs that worked, so each has its own retry timer.
    """

    def __init__(self, wanted: Inputs) -> None:
        self.wanted = wanted
        self.requests: deque[Request] = deque()
        self.changes = RetryTimer()
        self.faults = RetryTimer()
        self.is_pending = False
        self._first_change_s: float | None = None
        self._last_change_s = 0.0

    def want(self, inputs: Inputs, wall_s: float) -> None:
        """Take the inputs as they are after a change."""
        unchanged = inputs == self.wanted
        self.wanted = inputs
        if unchanged:
            return
        self.is_pending = True
        self.changes.clear()
        self._last_change_s = wall_s
        if self._first_change_s is None:
            self._first_change_s = wall_s

    def compare(self, adopted: Inputs, *, planned: bool) -> None:
        """Note whether anything is left to plan, which changes that cancel out are not."""
        self.is_pending = self.wanted != adopted if planned else bool(self.wanted.sensors)
        if not self.is_pending:
            self.changes.clear()
            self._first_change_s = None

    def is_due(self, wall_s: float, debounce_s: float) -> bool:
        """Whether the pending changes have settled."""
        if not self.is_pending or wall_s < self.changes.until_s:
            return False
        return (
            self._first_change_s is None
            or wall_s >= self._last_change_s + debounce_s
            or wall_s >= self._first_change_s + _LONGEST_BURST * debounce_s
        )

    def take(self) -> Inputs:
        """Return the wanted inputs for a solve; the next change begins a new burst."""
        self._first_change_s = None
        return self.wanted
