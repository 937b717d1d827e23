"""Solves off the executor's thread."""

import contextlib
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue

from wsn_mission_planner import planning
from wsn_mission_planner.mission.replanning.job import Job, solve
from wsn_mission_planner.model import Field, Plan, Sensor, Settings
from wsn_mission_planner.report.wording import counted

_COMPILING = "compiling the search for this machine, once after an install"


class SolverThread:
    """A daemon, unlike a pool's threads, so that Ctrl-C never waits for the search to compile.

    `start_up` says what it is preparing, and is empty once it can plan.
    """

    def __init__(self, on_done: Callable[[], None], log: Callable[[str], object]) -> None:
        self.start_up = "loading the search"
        self._log = log
        self._on_done = on_done
        self._jobs: SimpleQueue[tuple[Job, Future[Plan]]] = SimpleQueue()
        self._lock = threading.Lock()
        self._is_closed = False
        threading.Thread(target=self._work, name="solver", daemon=True).start()

    def start(self, job: Job) -> "Future[Plan]":
        future: Future[Plan] = Future()
        if self.start_up:
            self._log(f"got {counted(len(job.inputs.sensors), 'sensor')}; {self.start_up} first")
        self._jobs.put((job, future))
        return future

    def close(self) -> None:
        """Make sure that `on_done` is not called again."""
        with self._lock:
            self._is_closed = True

    def _prepare(self) -> None:
        """Load the search now, not when a drone has just been lost."""
        from wsn_mission_planner.search.warm_up import on_first_compile

        began_s = time.monotonic()
        with on_first_compile(lambda: setattr(self, "start_up", _COMPILING)):
            corners = (Sensor("a", 0, 0), Sensor("b", 150, 0), Sensor("c", 0, 400))
            planning.replan(planning.plan(Field(corners), Settings(effort=0.001)))
        if self.start_up == _COMPILING:
            self._log(f"compiled the search in {time.monotonic() - began_s:.0f} s")

    def _work(self) -> None:
        with contextlib.suppress(Exception):  # the first job meets the same fault, and reports it
            self._prepare()
        self.start_up = ""
        while True:
            job, future = self._jobs.get()
            try:
                future.set_result(solve(job))
            except Exception as error:  # the coordinator reports it
                future.set_exception(error)
            with self._lock:
                if not self._is_closed:
                    self._on_done()
