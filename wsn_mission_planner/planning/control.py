"""The caller's hold on one run of planning: its clock, its threads, cancelling and progress."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from wsn_mission_planner.model import InputError, Settings
from wsn_mission_planner.search.budget import Budget
from wsn_mission_planner.search.thread_pool import ThreadPool, available_cores
from wsn_mission_planner.search.warm_up import warm_up

Progress = Callable[[str, float], None]

# Kept back from the time limit for drawing the paths and checking the plan.
_FINISHING_S_PER_SENSOR = 6e-5
_MOST_FINISHING_SHARE = 0.3


@dataclass(frozen=True)
class Control:
    """`deadline` is on the monotonic clock; without one, `effort` sets the work."""

    deadline: float | None
    effort: float
    threads: int
    cancel: threading.Event
    progress: Progress

    @classmethod
    def start(
        cls,
        settings: Settings,
        sensors: int,
        cancel: threading.Event | None,
        progress: Progress | None,
        threads: int | None = None,
    ) -> "Control":
        """Load the search, which the time limit does not cover, and start the clock."""
        if threads is not None and threads < 1:
            raise InputError(f"threads must be at least 1, not {threads}")
        warm_up()
        deadline = None
        if (limit_s := settings.time_limit) is not None:
            finishing_s = min(_MOST_FINISHING_SHARE * limit_s, sensors * _FINISHING_S_PER_SENSOR)
            deadline = time.monotonic() + limit_s - finishing_s
        return cls(
            deadline,
            settings.effort,
            threads or available_cores(),
            cancel or threading.Event(),
            progress or (lambda _stage, _done: None),
        )

    @property
    def seconds_left(self) -> float | None:
        """The time that remains, or None without a limit."""
        return None if self.deadline is None else Budget(deadline=self.deadline).seconds_left

    def portion(self, share: float) -> "Control":
        """Return the control of a step that may take a share of the effort or of the time left."""
        deadline = self.deadline and Budget(deadline=self.deadline).portion(share).deadline
        return replace(self, deadline=deadline, effort=self.effort * share)

    def budget(self, items: int) -> Budget:
        """Return all that remains, for a search over so many items."""
        if self.deadline is None:
            return Budget.for_effort(self.effort, items)
        return Budget(deadline=self.deadline)

    def begin(self, stage: str) -> ThreadPool:
        """Announce a stage, unless planning is cancelled, and return the threads to run it."""
        pool = ThreadPool(self.threads, self.cancel, lambda done: self.progress(stage, done))
        pool.check()
        pool.report(0.0)
        return pool
