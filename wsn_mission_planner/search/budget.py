"""How long the search may run: an amount of work, which repeats exactly, or a time."""

import time
from dataclasses import dataclass

# Roughly what one core does. It only shapes a timed search; the clock ends it.
WORK_PER_S = 6e7

_WORK_AT_100_ITEMS = 1.5 * WORK_PER_S
# A generous time limit is not used up on a handful of sensors.
_MOST_USEFUL_EFFORT = 60
_SMALL_FIELD = 100


@dataclass(frozen=True)
class Budget:
    """Work for all runs together, or a `deadline` on the monotonic clock."""

    work: float = 0.0
    deadline: float | None = None

    @classmethod
    def for_effort(cls, effort: float, items: int) -> "Budget":
        """Return the fixed work for a field. Small fields need little; large ones get less each."""
        return cls(
            effort * _WORK_AT_100_ITEMS * (items / 100) ** (1.3 if items < _SMALL_FIELD else 0.55)
        )

    @property
    def seconds_left(self) -> float:
        """The time until the deadline, or 0 without one."""
        return 0.0 if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    def expected_work(self, threads: int) -> float:
        """Return the work that there is room for."""
        return self.work + self.seconds_left * threads * WORK_PER_S

    def parallel_runs(self, threads: int) -> int:
        """Return what runs come in multiples of. Fixed work must not depend on the machine."""
        return 2 if self.deadline is None else threads

    def within_reason(self, items: int, threads: int) -> "Budget":
        """Return this budget less any time that a small field has no use for."""
        useful = Budget.for_effort(_MOST_USEFUL_EFFORT, items).work
        if self.deadline is None or items >= _SMALL_FIELD or self.expected_work(threads) < useful:
            return self
        return self.portion(useful / self.expected_work(threads))

    def portion(self, share: float, spent: float = 0.0) -> "Budget":
        """Return a share of the whole, from now, after another share has been `spent`."""
        if self.deadline is None:
            return Budget(self.work * share)
        return Budget(deadline=time.monotonic() + self.seconds_left * min(1, share / (1 - spent)))
