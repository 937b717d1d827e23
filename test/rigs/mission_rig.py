"""The ground station and its drones in one process, without ROS, with every fault on a switch."""

import random
from concurrent.futures import Future
from dataclasses import dataclass, field
from pathlib import Path

from test.rigs.aircraft import Aircraft
from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.journal.tables import entries, opened_for_reading
from wsn_mission_planner.mission.journal.writer import Journal
from wsn_mission_planner.mission.policy import Policy
from wsn_mission_planner.mission.progress import State
from wsn_mission_planner.mission.replanning.job import solve
from wsn_mission_planner.mission.replanning.replan_queue import Request
from wsn_mission_planner.model import Field
from wsn_mission_planner.onboard.radio import SimulatedRadio
from wsn_mission_planner.protocol.messages import DroneRoute, Outcome, Reading, Receipt, Status

STEP_S = 0.5


@dataclass
class Member:
    """One drone, the switches for its faults, and what the planner has latched for it."""

    aircraft: Aircraft | None = None
    linked: bool = True
    running: bool = True
    odometry: bool = True
    drain_factor: float = 1.0
    latched: dict = field(default_factory=dict)
    status: Status | None = None
    route: DroneRoute | None = None  # the newest that has reached it


class Rig:
    """`readings` is what the drones really did, and `published` what the planner published."""

    def __init__(
        self, sensors: Field, journal: Path | None = None, *, seed=0, policy=None, **parameters
    ):
        self.parameters = {"effort": 0.02, **parameters}
        self.policy = policy or Policy()
        self.random = random.Random(seed)
        self.radio = SimulatedRadio()
        self.solver = solve
        self.solve_s = self.delay_s = self.loss = self.repeats = 0.0
        self.has_collectors = True
        self.errors, self.on_step = None, None
        self.time_s = STEP_S
        self.drones: dict[str, Member] = {}
        self.readings, self.published, self.sent = [], [], []
        self.path, self.journal, self.coordinator = journal, None, None
        self._field = sensors
        self._post, self._solves = [], []
        self.start_planner()

    def drone(self, name: str) -> Member:
        return self.drones.setdefault(name, Member())

    def start_planner(self) -> None:
        self.journal = Journal(self.path) if self.path else None
        self.coordinator = Coordinator(self.parameters, self.policy, self._start, self.journal)
        self.publish(self._field)

    def kill_planner(self) -> None:
        """End the planner with nothing flushed."""
        if self.journal:
            self.journal.close()
        self.journal = self.coordinator = None
        self._solves = []

    def publish(self, sensors: Field) -> None:
        """Latch a whole field."""
        self._field = sensors
        if self.coordinator and sensors.sensors:
            self.coordinator.change(lambda inputs: inputs.with_heard_field(sensors), self.time_s)

    def request(self, **details) -> Future:
        self.coordinator.request(request := Request(**details))
        return request.answer

    def fill_disk(self, *, full: bool = True) -> None:
        """Make SQLite refuse every write, or take them again."""
        self.journal.database.execute(f"PRAGMA query_only = {int(full)}")

    def reconnect(self, name: str, *, restart: bool = False) -> None:
        """Mend a drone's link, or start its collector anew. It gets what is latched."""
        member = self.drone(name)
        member.linked = True
        if restart and member.aircraft:
            member.running = True
            member.aircraft.restart()
        for message in member.latched.values():
            self._send(name, message)

    def counted(self) -> list[Reading]:
        """Return the successful readings in the journal."""
        with opened_for_reading(self.path) as database:
            return [e.reading for e in entries(database) if e.reading.outcome is Outcome.READ]

    @property
    def is_finished(self) -> bool:
        return self.coordinator is not None and self.coordinator.state is State.FINISHED

    def run_until(self, condition, limit_s: float = 5000.0) -> bool:
        """Step until the condition holds, and return whether it came to that in time."""
        end_s = self.time_s + limit_s
        while not (reached := bool(condition())) and self.time_s < end_s:
            self.step()
        return reached

    def run_for(self, seconds: float) -> None:
        self.run_until(lambda: False, seconds)

    def step(self) -> None:
        for name, member in self.drones.items():
            if member.aircraft:
                self._fly(name, member)
        self.time_s += STEP_S
        if self.on_step:
            self.on_step()
        due = [letter for letter in self._post if letter[0] <= self.time_s]
        self._post = [letter for letter in self._post if letter[0] > self.time_s]
        for _, name, message in sorted(due, key=lambda letter: letter[0]):
            self._deliver(self.drones[name], message)
        if self.coordinator:
            self._run_planner()

    def _fly(self, name: str, member: Member) -> None:
        member.aircraft.step(self.time_s, STEP_S, odometry=member.odometry, running=member.running)
        if member.running:
            follower = member.aircraft.follower
            readings, member.status = (
                follower.take_readings(),
                follower.take_status(even_if_not_due=True),
            )
            self.readings += readings
            for message in filter(None, [*readings, member.status]):
                if self.random.random() >= self.loss:
                    self._send(name, message)

    def _run_planner(self) -> None:
        if self._solves and self._solves[0][0] <= self.time_s:
            _, job, future = self._solves.pop()
            try:
                future.set_result(self.solver(job))
            except Exception as error:
                future.set_exception(error)
        outgoing = self.coordinator.tick(self.time_s, self.time_s)
        if outgoing.published:
            self.published.append(outgoing.published)
            self.sent.append((outgoing, self.counted() if self.path else []))
        for name, message in [*outgoing.receipts.items(), *outgoing.routes.items()]:
            member = self.drone(name)
            member.latched[type(message)] = message
            if isinstance(message, DroneRoute) and self.has_collectors:
                member.aircraft = member.aircraft or Aircraft(
                    name,
                    message.vehicle,
                    radio=self.radio,
                    errors=self.errors,
                    drain_factor=member.drain_factor,
                )
                member.aircraft.body.refit(message.vehicle, message.hills and message.hills.ground)
            self._send(name, message)

    def _start(self, job) -> Future:
        self._solves.append((self.time_s + self.solve_s, job, future := Future()))
        return future

    def _send(self, name: str, message) -> None:
        for _ in range(1 + (self.random.random() < self.repeats)):
            self._post.append((self.time_s + self.random.random() * self.delay_s, name, message))

    def _deliver(self, member: Member, message) -> None:
        if not (member.linked and member.aircraft):
            return
        if isinstance(message, DroneRoute):
            member.aircraft.follower.on_route(message)
            if member.route is None or message.revision > member.route.revision:
                member.route = message
        elif isinstance(message, Receipt):
            member.aircraft.follower.on_receipt(message)
        elif self.coordinator and isinstance(message, Status):
            self.coordinator.hear_status(message)
        elif self.coordinator:
            self.coordinator.hear_reading(message)
