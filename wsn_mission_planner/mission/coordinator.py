"""The ground station's logic. It has no clock, thread or network of its own."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from wsn_mission_planner.mission.dispatch import OutgoingMessages
from wsn_mission_planner.mission.drone_contacts import Contact
from wsn_mission_planner.mission.errors import OtherPlannerError
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.journal.recorder import Recorder
from wsn_mission_planner.mission.journal.writer import Journal
from wsn_mission_planner.mission.mission_state import MissionState
from wsn_mission_planner.mission.other_planners import Heartbeat, OtherPlanners
from wsn_mission_planner.mission.policy import Policy
from wsn_mission_planner.mission.progress import Progress, State
from wsn_mission_planner.mission.replanning.replan_queue import Edit, ReplanQueue, Request
from wsn_mission_planner.mission.replanning.replanner import Replanner, Start
from wsn_mission_planner.model import InputError, Unserved
from wsn_mission_planner.protocol.messages import Outcome, Phase, Reading, Status

# Leaves room to count on within SQLite's signed integers.
_MAX_REVISION = 2**62
# More than another planner can publish after its last heartbeat.
_REVISIONS_SINCE_A_HEARTBEAT = 1000


class Coordinator:
    """Tell it what happens, call `tick` often, and send what that returns. One thread only."""

    def __init__(
        self, parameters: Mapping[str, Any], policy: Policy, start: Start, journal: Journal | None
    ) -> None:
        inputs = Inputs().with_parameters(parameters, launch=True)
        self.policy = policy
        self.released = policy.auto_start
        self.mission = MissionState(inputs)
        self.queue = ReplanQueue(inputs)
        self.recorder = Recorder(self.mission, journal)
        self.replanner = Replanner(self.mission, self.queue, self.recorder, start)
        self.others = OtherPlanners()
        self._has_finished = False
        self._last_tick: tuple[float, float] | None = None
        self._is_resuming = False
        if stored := journal and journal.load():
            snapshot, readings = stored
            relaunched = self.recorder.resume(snapshot, readings)
            self.queue.wanted = snapshot.inputs
            self.queue.want(snapshot.inputs.with_parameters(relaunched, launch=True), -math.inf)
            self.released = snapshot.published.released
            self._is_resuming = snapshot.deployed

    def change(self, edit: Edit, wall_s: float) -> None:
        """Take a change that nobody waits for. On `InputError` nothing has changed."""
        self.queue.want(edit(self.queue.wanted), wall_s)
        self.replanner.adopt_without_planning()

    def request(self, request: Request) -> None:
        self.queue.requests.append(request)

    def set_policy(self, policy: Policy) -> None:
        """Turning `auto_start` on releases the drones; off holds those that have not left."""
        if policy.auto_start != self.policy.auto_start:
            if policy.auto_start:
                self.release()
            elif not self.mission.is_flying:
                self.recall()
        self.policy = policy

    def release(self) -> None:
        """Let the drones fly, as soon as the plan is up to date."""
        self.released = True
        self.mission.contacts.forgive_stalls()
        self._record_release()

    def recall(self) -> None:
        """Bring every drone home, at once and whatever else has failed."""
        self.released = False
        if (dispatch := self.mission.dispatch) and dispatch.published.released:
            self.recorder.republish(dispatch.published, released=False)
        self._record_release()

    def _record_release(self) -> None:
        """Write it at once: the next plan may be seconds away, and a restart must not undo it."""
        self.recorder.touch()
        self.recorder.flush(released=self.released)

    def hear_status(self, status: Status) -> None:
        """Raises `InputError` for a status with impossible numbers."""
        mission = self.mission
        if mission.dispatch is None or status.drone not in mission.contacts:
            return
        _check_revision(status.revision)
        for reading in status.unacknowledged:
            self.hear_reading(reading)
        if mission.dispatch.published.plan.surface and not status.knows_heights:
            problem = "its collector does not know heights, which a route over terrain needs"
            status = replace(status, phase=Phase.HOLDING, problem=problem)
        before = mission.contacts[status.drone].status
        if before and before.revision == self._revision < status.revision:
            self.others.note_override(self._revision)
        mission.hear(status, self.policy.progress_timeout)
        self.recorder.last_revision = max(self.recorder.last_revision, status.revision)
        if self._is_resuming and self.released and status.revision > self._revision:
            self.recall()  # nothing else is published without being in the journal
        if not mission.deployed:
            mission.deployed = True
            self.recorder.touch()

    def hear_reading(self, reading: Reading) -> None:
        _check_revision(reading.revision)
        reason = reading.reason
        if reading.outcome is not Outcome.READ and not reason:
            reason = reading.outcome.name.lower().replace("_", " ")
        self.recorder.hear(replace(reading, drone=_tidied(reading.drone), reason=_tidied(reason)))

    def hear_planner(self, heartbeat: Heartbeat) -> None:
        """Take the heartbeat of any planner on the same topics, this one included."""
        _check_revision(heartbeat.revision)
        self.others.hear(heartbeat)
        self.recorder.last_revision = max(self.recorder.last_revision, heartbeat.revision)

    @property
    def heartbeat(self) -> Heartbeat:
        own = self.others
        return Heartbeat(own.id, own.started_unix_ns, self._revision, self.state, own.standing_by)

    def tick(self, now_s: float, wall_s: float) -> OutgoingMessages:
        """Move on to a time on the mission's clock, which may be simulated, and on the wall's."""
        mission = self.mission
        then_s, then_wall_s = self._last_tick or (now_s, wall_s)
        self._last_tick = (now_s, wall_s)
        if self._stands_by(wall_s - then_wall_s):
            return OutgoingMessages()
        # A simulated clock reads 0 until its first message, and may be set back.
        elapsed_s = max(0.0, now_s - then_s) if then_s else 0.0
        mission.contacts.wait(elapsed_s, wall_s - then_wall_s, self.policy.drone_timeout)
        # After a restart, learn where the drones are before planning for them.
        self._is_resuming = self._is_resuming and mission.contacts.undiscovered
        self.replanner.finish(wall_s, released=self.released)
        if not (self.replanner.running or self._is_resuming):
            self.replanner.begin(self._fault(), wall_s, self.policy.debounce)
        self._follow_release()
        self._has_finished = self.state is State.FINISHED
        self.recorder.flush(released=self.released)
        return mission.dispatch.take_outgoing() if mission.dispatch else OutgoingMessages()

    @property
    def is_busy(self) -> bool:
        """Whether a new plan is on its way."""
        queue = self.queue
        changing = queue.is_pending and queue.changes.error is None
        return bool(self.replanner.running or queue.requests or changing)

    @property
    def errors(self) -> list[Exception]:
        """What keeps the plan from being up to date, or the journal from being complete."""
        rival = OtherPlannerError(self.others.problem) if self.others.problem else None
        errors = (rival, *self._failures)
        return list({str(error): error for error in errors if error}.values())

    @property
    def state(self) -> State:
        dispatch = self.mission.dispatch
        if dispatch is None:
            return State.NO_PLAN
        # Nothing that a drone reports undoes the end of a mission: only new work does.
        if self._has_finished and not (dispatch.has_work or self.replanner.is_changing):
            return State.FINISHED
        retrying = any(not isinstance(error, InputError) for error in self._failures)
        unsettled = dispatch.has_work or self.is_busy or retrying or self.mission.fault()
        if not unsettled and self.mission.is_home:
            return State.FINISHED
        return State.RUNNING if self.released else State.HELD

    @property
    def progress(self) -> Progress:
        mission, ledger = self.mission, self.mission.ledger
        if mission.dispatch is None:
            return Progress()
        reasons = {name: reading.reason for name, reading in ledger.failed.items()}
        reasons |= mission.dispatch.unserved
        unplanned = {}
        if isinstance(error := self.queue.changes.error, InputError):
            new = (name for name in self.queue.wanted.sensors if name not in ledger.inputs.sensors)
            unplanned = dict.fromkeys(new, f"not planned: {error}")
        return Progress(
            state=self.state,
            mission=mission.number,
            revision=mission.dispatch.published.revision,
            sensors=len(ledger.inputs.sensors) + len(unplanned),
            collected=ledger.collected,
            given_up=tuple(Unserved(*each) for each in (reasons | unplanned).items()),
            lost_drones=tuple(sorted(mission.fleet & mission.contacts.lost)),
        )

    @property
    def _revision(self) -> int:
        return self.mission.dispatch.published.revision if self.mission.dispatch else 0

    @property
    def _failures(self) -> list[Exception]:
        errors = (self.queue.changes.error, self.queue.faults.error, self.recorder.error)
        return [error for error in errors if error]

    def _stands_by(self, elapsed_wall_s: float) -> bool:
        """Yield to another planner or take over from it, and return whether to stand by."""
        stood_by = self.others.standing_by
        self.others.update(self._revision, elapsed_wall_s)
        if self.others.standing_by:
            self.replanner.refuse_all(OtherPlannerError(self.others.problem))
        elif stood_by:
            self._take_over()
        return self.others.standing_by

    def _take_over(self) -> None:
        """Start as after a restart, but launch no drone that the other planner had at home."""
        mission = self.mission
        self.released = self.released and self.others.last_state not in (State.HELD, State.FINISHED)
        mission.contacts.update({name: Contact() for name in mission.contacts})
        self._is_resuming = mission.deployed
        self.recorder.last_revision += _REVISIONS_SINCE_A_HEARTBEAT
        if mission.dispatch:
            self.recorder.republish(mission.dispatch.published, released=self.released)

    def _fault(self) -> str:
        mission = self.mission
        if mission.dispatch is None:
            return ""
        published = mission.dispatch.published
        if any(each.revision > published.revision for each in mission.contacts.in_touch.values()):
            return "a drone holds a later revision, from another planner"
        if self.others.last_yielded_revision > published.revision:
            return "another planner published a later revision"
        if self.released and not published.released and self._has_begun():
            return "the mission goes on"
        return mission.fault()

    def _has_begun(self) -> bool:
        """Whether the drones have moved on since the plan was made, or it from the pads."""
        mission, ledger = self.mission, self.mission.ledger
        routes = mission.dispatch.published.plan.routes if mission.dispatch else ()
        airborne = mission.is_flying or any(route.airborne for route in routes)
        return airborne or len(ledger.open) < len(ledger.inputs.sensors)

    def _follow_release(self) -> None:
        dispatch = self.mission.dispatch
        if dispatch is None or not self.released or self.is_busy:
            return
        if not dispatch.published.released:
            if not self._has_begun():
                self.recorder.republish(dispatch.published, released=True)
        elif not self.policy.auto_start and self.state is State.FINISHED:
            self.released = False  # sensors that come later wait for the next goal
            self.recorder.touch()


def _tidied(text: str) -> str:
    """Return a drone's own words, fit for a log and a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _check_revision(revision: int) -> None:
    if revision > _MAX_REVISION:
        raise InputError(f"the revision {revision} is none that a planner gave")
