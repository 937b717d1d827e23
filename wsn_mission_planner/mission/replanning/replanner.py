"""Runs one solve at a time, and puts its plan in force or keeps the last good one."""

import contextlib
import logging
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, replace

from wsn_mission_planner.mission.dispatch import PublishedPlan
from wsn_mission_planner.mission.errors import (
    InfeasibleError,
    JournalError,
    NoFieldError,
    SolverError,
)
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.journal.recorder import Recorder
from wsn_mission_planner.mission.mission_state import JobContext, MissionState
from wsn_mission_planner.mission.replanning.job import Job
from wsn_mission_planner.mission.replanning.replan_queue import ReplanQueue, Request, RetryTimer
from wsn_mission_planner.model import InputError, Plan

# Starts `job.solve` on a job, on whatever thread suits the caller.
Start = Callable[[Job], "Future[Plan]"]

_log = logging.getLogger("wsn_mission_planner")


@dataclass(frozen=True)
class _Solve:
    context: JobContext
    reason: str
    future: "Future[Plan]"
    asker: Request | RetryTimer  # who learns of a failure
    wanted: Inputs  # as they were at the start


class Replanner:
    """Faults and settled changes go first, then the requests in their order."""

    def __init__(
        self, mission: MissionState, queue: ReplanQueue, recorder: Recorder, start: Start
    ) -> None:
        self.running: _Solve | None = None
        self.reason = ""  # for the plan in force
        self._mission = mission
        self._queue = queue
        self._recorder = recorder
        self._start = start

    @property
    def is_changing(self) -> bool:
        """Whether a change by a user, as opposed to a fault or a dry run, is on its way."""
        queue = self._queue
        askers = [*queue.requests, self.running.asker] if self.running else queue.requests
        asked = any(isinstance(each, Request) and not each.dry_run for each in askers)
        return asked or (queue.is_pending and queue.changes.error is None)

    def adopt_without_planning(self) -> None:
        """Put the wanted inputs in force if the plan serves them as it is."""
        queue, ledger, dispatch = self._queue, self._mission.ledger, self._mission.dispatch
        if self.running or dispatch is None or not queue.is_pending:
            return
        if ledger.is_unaffected_by(queue.wanted, dispatch.unserved):
            ledger.inputs = queue.wanted
            queue.compare(ledger.inputs, planned=True)
            self._recorder.touch()

    def refuse_all(self, error: Exception) -> None:
        """Drop the running solve and fail every request. Changes by topic stay wanted."""
        if self.running and isinstance(self.running.asker, Request):
            self.running.asker.answer.set_exception(error)
        self.running = None
        while self._queue.requests:
            self._queue.requests.popleft().answer.set_exception(error)

    def begin(self, fault: str, wall_s: float, debounce_s: float) -> None:
        """Start the next solve, if one is due."""
        queue, mission = self._queue, self._mission
        if queue.is_due(wall_s, debounce_s):
            self.adopt_without_planning()
            queue.compare(mission.ledger.inputs, planned=mission.dispatch is not None)
            if queue.is_pending:
                self._run(mission.job_context(queue.take()), "the inputs changed", queue.changes)
                return
        if not fault:
            queue.faults.clear()
        elif wall_s >= queue.faults.until_s:
            context = mission.job_context(mission.ledger.inputs)
            if isinstance(queue.faults.error, SolverError):
                context = replace(context, job=replace(context.job, afresh=True))  # try another way
            self._run(context, fault, queue.faults)
            return
        while queue.requests and not self.running:
            self._serve(queue.requests.popleft())

    def finish(self, wall_s: float, *, released: bool) -> None:
        """Deal with the running solve, if it has ended."""
        solve = self.running
        if solve is None or not solve.future.done():
            return
        self.running = None
        try:
            self._adopt(solve, solve.future.result(), released=released)
        except Exception as error:  # whatever goes wrong, the drones keep their routes
            failure = _classified(error)
            if isinstance(solve.asker, Request):
                solve.asker.answer.set_exception(failure)
            elif solve.asker is self._queue.faults or solve.wanted == self._queue.wanted:
                solve.asker.fail(failure, wall_s)
            _log.debug("no plan after %s", solve.reason, exc_info=error)

    def _serve(self, request: Request) -> None:
        try:
            inputs = request.edit(self._queue.wanted)
            if not inputs.sensors and self._mission.dispatch is None:
                raise NoFieldError("there is no field yet: publish one on sensors, or send one")
        except InputError as error:
            request.answer.set_exception(error)
            return
        context = self._mission.job_context(inputs, start_over=request.start_over)
        context = replace(context, job=replace(context.job, reread_zones=True))
        self._run(context, "it was requested", request)

    def _run(self, context: JobContext, reason: str, asker: Request | RetryTimer) -> None:
        self.running = _Solve(context, reason, self._start(context.job), asker, self._queue.wanted)

    def _adopt(self, solve: _Solve, plan: Plan, *, released: bool) -> None:
        queue, asker = self._queue, solve.asker
        if isinstance(asker, Request) and asker.dry_run:
            asker.answer.set_result(PublishedPlan(plan, revision=0, released=False))
            return
        published = self._recorder.publish(plan, solve.context, released=released)
        self.reason = solve.reason
        queue.faults.clear()
        if isinstance(asker, Request):
            # Changes may have come by topic meanwhile; the request's apply on top of them.
            with contextlib.suppress(InputError):
                untouched = queue.wanted is solve.wanted
                queue.wanted = solve.context.job.inputs if untouched else asker.edit(queue.wanted)
            asker.answer.set_result(published)
        queue.compare(solve.context.job.inputs, planned=True)


def _classified(error: Exception) -> Exception:
    if isinstance(error, JournalError):
        return error
    if isinstance(error, InputError):
        return InfeasibleError(str(error))
    return SolverError(f"the solver failed: {type(error).__name__}: {error}")
