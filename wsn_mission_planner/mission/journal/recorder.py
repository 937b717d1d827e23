"""Puts revisions in force and counts readings, writing each to the journal first."""

import time
from collections.abc import Sequence
from dataclasses import replace

from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.mission.dispatch import Dispatch, PublishedPlan
from wsn_mission_planner.mission.errors import JournalError
from wsn_mission_planner.mission.journal.snapshot import Snapshot
from wsn_mission_planner.mission.journal.writer import Journal
from wsn_mission_planner.mission.mission_state import JobContext, MissionState
from wsn_mission_planner.mission.reading_ledger import ReadingLedger
from wsn_mission_planner.model import Plan
from wsn_mission_planner.protocol.messages import Reading


class Recorder:
    """Nothing is published or acknowledged before it is on disk, except a recall.

    A reading that cannot be written is counted all the same. Its drone goes on repeating it, so
    it survives even if the planner dies while the disk is full.
    """

    def __init__(self, mission: MissionState, journal: Journal | None) -> None:
        self.error: JournalError | None = None
        # From the clock, so that revisions rise across a restart without a journal too.
        self.last_revision = time.time_ns() // 1_000_000
        self._mission = mission
        self._journal = journal
        self._launched_with = mission.ledger.inputs.parameters
        self._unsaved: list[Reading] = []
        self._unsaved_ids: set[str] = set()
        self._is_state_saved = True

    def resume(self, snapshot: Snapshot, readings: Sequence[Reading]) -> flat.Parameters:
        """Restore a mission, and return how this launch's parameters differ from the last's."""
        mission = self._mission
        ledger = ReadingLedger(snapshot.inputs, snapshot.asks, snapshot.first_revision)
        for reading in readings:
            if ledger.record(reading):
                mission.handovers.note(reading)
        mission.adopt(Dispatch(snapshot.published, ledger, (), {}), ledger, snapshot.excluded)
        mission.number, mission.deployed = snapshot.mission, snapshot.deployed
        for name in snapshot.excluded & mission.contacts.keys():
            mission.contacts[name].lost = True
        self.last_revision = max(self.last_revision, snapshot.published.revision)
        return flat.differences(snapshot.launched_with, self._launched_with)

    def hear(self, reading: Reading) -> None:
        """Take an outcome, however often it comes."""
        dispatch = self._mission.dispatch
        if self._mission.record(reading):
            self._unsaved.append(reading)
            self._unsaved_ids.add(reading.sensor_id)
        elif dispatch and reading.sensor_id not in self._unsaved_ids:
            dispatch.acknowledge(reading.sensor_id, reading.drone)

    def publish(self, plan: Plan, context: JobContext, *, released: bool) -> PublishedPlan:
        """Put a new plan in force, or raise `JournalError` and leave the old one."""
        mission = self._mission
        self._save_readings()
        published = PublishedPlan(plan, self.last_revision + 1, released)
        ledger = mission.next_ledger(context, published.revision)
        dispatch = self._dispatch(published, ledger)
        number = mission.number + context.start_over
        self._save(published, ledger, number, context.excluded, new_plan=True)
        self.last_revision = published.revision
        mission.adopt(dispatch, ledger, context.excluded)
        mission.follow(context)
        return published

    def republish(self, published: PublishedPlan, *, released: bool) -> None:
        """Release or recall the drones under a new revision of the same plan."""
        mission = self._mission
        self.last_revision += 1
        published = replace(published, revision=self.last_revision, released=released)
        mission.adopt(self._dispatch(published, mission.ledger), mission.ledger, mission.excluded)
        self.touch()

    def touch(self) -> None:
        """Note that the state has changed without a new plan."""
        self._is_state_saved = False

    def flush(self, *, released: bool) -> None:
        """Write what is waiting, or keep it for the next call."""
        mission = self._mission
        try:
            self._save_readings()
            if mission.dispatch and not self._is_state_saved:
                published = mission.dispatch.published
                if published.released != released:
                    # Drones would ignore the change under a revision that they already hold.
                    self.last_revision += 1
                    published = replace(published, revision=self.last_revision, released=released)
                self._save(
                    published, mission.ledger, mission.number, mission.excluded, new_plan=False
                )
            self.error = None
        except JournalError as error:
            self.error = error

    def _dispatch(self, published: PublishedPlan, ledger: ReadingLedger) -> Dispatch:
        earlier = self._mission.dispatch
        return Dispatch(published, ledger, self._unsaved_ids, earlier.routes if earlier else {})

    def _save_readings(self) -> None:
        dispatch = self._mission.dispatch
        if not (self._unsaved and dispatch):
            return
        if self._journal:
            self._journal.add(self._mission.number, self._unsaved)
        for reading in self._unsaved:
            dispatch.acknowledge(reading.sensor_id, reading.drone)
        self._unsaved, self._unsaved_ids = [], set()

    def _save(
        self,
        published: PublishedPlan,
        ledger: ReadingLedger,
        mission: int,
        excluded: frozenset[str],
        *,
        new_plan: bool,
    ) -> None:
        if self._journal:
            snapshot = Snapshot(
                published=published,
                mission=mission,
                inputs=ledger.inputs,
                asks=ledger.asks,
                first_revision=ledger.first_revision,
                launched_with=self._launched_with,
                excluded=excluded,
                deployed=self._mission.deployed,
            )
            self._journal.save(snapshot, new_plan=new_plan)
        self._is_state_saved = True
