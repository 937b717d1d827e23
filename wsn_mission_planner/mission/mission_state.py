"""The mission as it stands: the plan in force, its drones and its readings."""

from dataclasses import dataclass, replace

from wsn_mission_planner.mission.dispatch import Dispatch, PublishedPlan
from wsn_mission_planner.mission.drone_contacts import ON_THE_GROUND, Contacts
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.reading_ledger import ReadingLedger
from wsn_mission_planner.mission.replanning.handovers import BatteryHandovers
from wsn_mission_planner.mission.replanning.job import Job
from wsn_mission_planner.planning.replan_policy import is_mostly_new
from wsn_mission_planner.protocol.messages import MAX_UNACKNOWLEDGED, Phase, Reading, Status


@dataclass(frozen=True)
class JobContext:
    """A job, and what it assumes of the drones, to hold against what they do later."""

    job: Job
    start_over: bool
    retried: set[str]
    excluded: frozenset[str]
    turn_backs: dict[str, int]


class MissionState:
    """Knows whether the plan still fits the facts.

    It compares states and never counts on an event, so a lost message or a restart can delay
    a replan but not prevent it.
    """

    def __init__(self, inputs: Inputs) -> None:
        self.ledger = ReadingLedger(inputs)
        self.contacts = Contacts()
        self.handovers = BatteryHandovers()
        self.dispatch: Dispatch | None = None
        self.number = 0
        self.deployed = False
        self.fleet: set[str] = set()
        self.excluded: frozenset[str] = frozenset()
        self.turn_backs: dict[str, int] = {}

    @property
    def usable(self) -> set[str]:
        return self.fleet - self.contacts.lost

    @property
    def is_flying(self) -> bool:
        return any(each.phase not in ON_THE_GROUND for each in self.contacts.in_touch.values())

    @property
    def is_home(self) -> bool:
        """Whether every drone that is not lost has its newest route and stands on its pad."""
        revision = self.dispatch.published.revision if self.dispatch else 0
        behind = any(each.revision < revision for each in self.contacts.in_touch.values())
        return not (behind or self.is_flying or (self.deployed and self.contacts.undiscovered))

    def hear(self, status: Status, progress_timeout_s: float) -> None:
        """Take the status of a drone that has a route."""
        dispatch, name = self.dispatch, status.drone
        assert dispatch is not None
        limit_s = None
        if dispatch.published.released and (
            dispatch.left[name] or status.phase not in ON_THE_GROUND
        ):
            limit_s = progress_timeout_s + dispatch.standstill_s[name]
        self.contacts.hear(status, dispatch.published.revision, self.excluded, limit_s)

    def record(self, reading: Reading) -> bool:
        """Count an outcome, and return whether it is news."""
        if self.dispatch is None or not self.ledger.record(reading):
            return False
        self.dispatch.close(reading.sensor_id)
        self.handovers.note(reading)
        if reading.drone in self.contacts:
            self.contacts[reading.drone].stall.reset()
        return True

    def fault(self) -> str:
        """Return why the plan no longer fits the facts, or nothing."""
        dispatch = self.dispatch
        if dispatch is None or not self.usable:
            return ""
        if self.handovers.to_retry(self.usable):
            return "a drone's battery fell short of a sensor"
        if not (dispatch.has_work or dispatch.unserved):
            return ""
        excluded = self._to_exclude()
        if gone := [name for name in sorted(excluded) if dispatch.left.get(name)]:
            return f"{gone[0]} is lost"
        if back := (self.excluded - excluded) & self.contacts.in_touch.keys():
            return f"{min(back)} is back"
        if dispatch.omitted - self._hovered_over():
            return "a hover was cut short"
        for name, status in self.contacts.in_touch.items():
            if dispatch.left[name] and self._has_given_up(status, dispatch.published):
                return f"{name} turned back"
        return ""

    def job_context(self, inputs: Inputs, *, start_over: bool = False) -> JobContext:
        """Return the job that plans `inputs` from the present state."""
        ledger, flying = self.ledger, self.is_flying
        start_over = start_over or not self.number or ledger.is_another_field(inputs, flying=flying)
        retried = set() if start_over else self.handovers.to_retry(self.usable)
        asked = set(inputs.sensors) if start_over else ledger.to_ask(inputs)
        done = ledger.read.keys() | ledger.failed.keys() | self._hovered_over()
        excluded = frozenset(self._to_exclude())
        job = Job(
            inputs=inputs,
            before=ledger.inputs,
            previous=self.dispatch.published.plan if self.dispatch else None,
            skipped=frozenset((done - asked - retried) & inputs.sensors.keys()),
            states=self.contacts.states(excluded),
            afresh=is_mostly_new(
                kept=len(inputs.sensors) - len(asked), to_serve=len(inputs.sensors)
            ),
            deployed=self.deployed,
            flying=flying,
        )
        turn_backs = {name: contact.turn_backs for name, contact in self.contacts.items()}
        return JobContext(job, start_over, retried, excluded, turn_backs)

    def next_ledger(self, context: JobContext, revision: int) -> ReadingLedger:
        """Return the ledger for a job's plan, with what was read while it was being solved."""
        inputs = context.job.inputs
        if context.start_over:
            return ReadingLedger(replace(inputs, sensors={})).following(
                inputs, {*inputs.sensors}, revision
            )
        retried = context.retried & self.ledger.failed.keys() & inputs.sensors.keys()
        return self.ledger.following(inputs, self.ledger.to_ask(inputs) | retried, revision)

    def adopt(self, dispatch: Dispatch, ledger: ReadingLedger, excluded: frozenset[str]) -> None:
        """Put a revision in force."""
        plan = dispatch.published.plan
        self.dispatch, self.ledger, self.excluded = dispatch, ledger, excluded
        removed = {state.name for state in plan.states if not state.available} - excluded
        self.fleet = {drone.name for drone in plan.drones} - removed
        self.contacts.expect(dispatch.routes)

    def follow(self, context: JobContext) -> None:
        """Note what the plan just adopted has dealt with."""
        self.turn_backs = context.turn_backs
        if context.start_over:
            self.number += 1
            self.handovers = BatteryHandovers()
            self.contacts.forgive_stalls()
        routed = self.ledger.open - (self.dispatch.unserved.keys() if self.dispatch else set())
        self.handovers.adopt(context.retried, self.ledger.failed, routed)

    def _to_exclude(self) -> set[str]:
        """With every drone lost, or none started, the paths are still planned for them all."""
        usable = self.usable
        return self.contacts.lost | self.handovers.aside(usable) if usable else set()

    def _hovered_over(self) -> set[str]:
        return {name for each in self.contacts.in_touch.values() for name in each.free.busy_with}

    def _has_given_up(self, status: Status, published: PublishedPlan) -> bool:
        if self.contacts[status.drone].turn_backs > self.turn_backs.get(status.drone, 0):
            return True
        all_told = len(status.unacknowledged) < MAX_UNACKNOWLEDGED
        landed = status.phase is Phase.LANDED and status.revision == published.revision
        return published.released and landed and all_told
