"""Run runs side by side on threads, within a budget, and stop them when asked."""

import math
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Protocol, TypeVar

from wsn_mission_planner.model import Cancelled
from wsn_mission_planner.search.annealing_run import Climate
from wsn_mission_planner.search.budget import WORK_PER_S, Budget

_Result = TypeVar("_Result")
Schedule = Callable[[float], Climate]  # of the share of the budget that is spent


class Annealing(Protocol):
    """A run that can be cooled."""

    @property
    def work(self) -> int:
        """The work done so far."""

    def anneal(self, climate: Climate, work: int) -> None:
        """Make moves for so much work."""


# Cools a run by a schedule until its part of the budget is gone.
Cool = Callable[[Annealing, Schedule], None]

_STEPS = 40
_LEAST_STEP_WORK, _MOST_STEP_WORK = 2e-4 * WORK_PER_S, 2e-2 * WORK_PER_S
_POLL_S = 0.05


def available_cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class ThreadPool:
    """The threads, and the caller's means to cancel and to hear of progress from 0 to 1."""

    threads: int
    cancel: threading.Event
    report: Callable[[float], None]

    def between(self, start: float, end: float) -> "ThreadPool":
        """Return this pool for one stretch of the progress."""
        return ThreadPool(
            self.threads, self.cancel, lambda done: self.report(start + done * (end - start))
        )

    def check(self) -> None:
        """Raise `Cancelled` if the caller has asked for that."""
        if self.cancel.is_set():
            raise Cancelled("planning was cancelled")

    def run(self, jobs: Sequence[Callable[[Cool], _Result]], budget: Budget) -> list[_Result]:
        """Run the jobs, each on an equal part of the budget, and return their results in order."""
        threads = min(self.threads, len(jobs))
        halt, done = threading.Event(), [0.0] * len(jobs)

        def run_job(number: int) -> _Result:
            waves_left = math.ceil(len(jobs) / threads) - number // threads
            own = budget.portion(1 / (len(jobs) if budget.deadline is None else waves_left))

            def cool(annealing: Annealing, schedule: Schedule) -> None:
                for done[number] in _cooling(annealing, schedule, own):
                    if halt.is_set() or self.cancel.is_set():
                        return

            return jobs[number](cool)

        with ThreadPoolExecutor(threads) as pool:
            futures = [pool.submit(run_job, number) for number in range(len(jobs))]
            try:
                while wait(futures, _POLL_S).not_done:
                    self.check()
                    self.report(sum(done) / len(jobs))
            finally:  # Ctrl-C too
                halt.set()
                for future in futures:
                    future.cancel()
        self.check()
        self.report(1.0)
        return [future.result() for future in futures]


def _cooling(annealing: Annealing, schedule: Schedule, budget: Budget) -> Iterator[float]:
    """Anneal in short steps, and yield the share of the budget spent before each."""
    work, seconds, first_work = budget.expected_work(1), budget.seconds_left, annealing.work
    step_work = min(max(work / _STEPS, min(work, _LEAST_STEP_WORK)), _MOST_STEP_WORK)
    while work > 0:
        spent = (
            1 - budget.seconds_left / seconds if seconds else (annealing.work - first_work) / work
        )
        if spent >= 1:
            return
        yield spent
        annealing.anneal(schedule(min(1.0, spent + step_work / work)), math.ceil(step_work))
