"""Solves off the executor's thread."""

import contextlib
import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue

from wsn_mission_planner import planning
from wsn_mission_planner.mission.replanning.job import Job, solve
from wsn_mission_planner.model import Field, Plan, Sensor, Settings


class SolverThread:
    """A daemon, unlike a pool's threads, so that Ctrl-C never waits for the search to compile."""

    def __init__(self, on_done: Callable[[], None]) -> None:
        self._on_done = on_done
        self._jobs: SimpleQueue[tuple[Job, Future[Plan]]] = SimpleQueue()
        self._lock = threading.Lock()
        self._is_closed = False
        threading.Thread(target=self._work, name="solver", daemon=True).start()

    def start(self, job: Job) -> "Future[Plan]":
        future: Future[Plan] = Future()
        self._jobs.put((job, future))
        return future

    def close(self) -> None:
        """Make sure that `on_done` is not called again."""
        with self._lock:
            self._is_closed = True

    def _work(self) -> None:
        # Load the search now, not when a drone has just been lost. A fault shows in the first job.
        with contextlib.suppress(Exception):
            corners = (Sensor("a", 0, 0), Sensor("b", 150, 0), Sensor("c", 0, 400))
            planning.replan(planning.plan(Field(corners), Settings(effort=0.001)))
        while True:
            job, future = self._jobs.get()
            try:
                future.set_result(solve(job))
            except Exception as error:  # the coordinator reports it
                future.set_exception(error)
            with self._lock:
                if not self._is_closed:
                    self._on_done()
