"""The ground station and the autopilots' followers in one process, over sockets, without ROS."""

import time
from concurrent.futures import Future

from test.rigs.autopilots.peer import STEP_S
from test.rigs.autopilots.places import ORIGIN
from wsn_mission_planner.autopilot.firmware import FIRMWARES
from wsn_mission_planner.autopilot.link import Link
from wsn_mission_planner.autopilot.live.back_end import AutopilotBackEnd
from wsn_mission_planner.autopilot.live.options import FlightOptions
from wsn_mission_planner.autopilot.live.telemetry import charge_of
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.policy import Policy
from wsn_mission_planner.mission.progress import State
from wsn_mission_planner.mission.replanning.job import solve
from wsn_mission_planner.model import Origin
from wsn_mission_planner.onboard.follower import Follower
from wsn_mission_planner.onboard.radio import SimulatedRadio


class Member:
    """Our process for one drone. `start` begins it anew, knowing nothing."""

    def __init__(self, name, vehicle, clock, *, asks, radio):
        self.name, self.vehicle, self.latched, self.status = name, vehicle, {}, None
        self._clock, self._asks, self._radio = clock, asks, radio
        self.link = self.back_end = self.follower = None
        self.start()

    def start(self):
        self.link = Link(self.vehicle.radio.address, clock=self._clock)

    def kill(self):
        if self.link:
            self.link.close()
        self.link = self.back_end = self.follower = None

    def deliver(self, kind, message):
        self.latched[kind] = message
        if self.follower:
            getattr(self.follower, kind)(message)

    def poll(self):
        if self.back_end:
            self.back_end.poll(self._on_state)
        elif self.link and list(self.link.messages()):
            firmware, frame = FIRMWARES[self.vehicle.kind], LocalFrame(Origin(*ORIGIN))
            self.back_end = AutopilotBackEnd(self.link, firmware, frame, asks=self._asks)
            tuning = FlightOptions().tuning
            self.follower = Follower(self.name, self.back_end, radio=self._radio, tuning=tuning)
            for kind, message in self.latched.items():
                self.deliver(kind, message)

    def _on_state(self):
        if (charge := charge_of(self.link)) is not None:
            self.follower.on_battery(charge)
        self.follower.step()


class Fleet:
    """`readings` is what the drones reported. Time is the vehicles' own."""

    def __init__(self, field, vehicles, pads, *, asks=False, radio=None, **parameters):
        self.vehicles, self.readings, self.plans = vehicles, [], []
        self._is_genuine, self._peer_s = vehicles[0].is_genuine, 0.0
        clock = time.monotonic if self._is_genuine else lambda: self._peer_s
        radio = radio or SimulatedRadio()
        self.members = {
            (name := f"drone_{number}"): Member(name, vehicle, clock, asks=asks, radio=radio)
            for number, vehicle in enumerate(vehicles, 1)
        }
        for (name, member), pad in zip(self.members.items(), pads, strict=True):
            parameters |= {f"fleet.{name}.pad": pad, f"fleet.{name}.autopilot": member.vehicle.kind}
        self.coordinator = Coordinator({"effort": 0.02, **parameters}, Policy(), _solved, None)
        self._field, self._is_published = field, False

    @property
    def time_s(self):
        return max(vehicle.time_s for vehicle in self.vehicles)

    @property
    def is_finished(self):
        return self.coordinator.state is State.FINISHED

    def publish(self, field):
        self.coordinator.change(lambda inputs: inputs.with_field(field), self.time_s)

    def run_until(self, condition, limit_s=900.0):
        end_s = self.time_s + limit_s
        while not condition():
            statuses = {name: member.status for name, member in self.members.items()}
            assert self.time_s < end_s, f"not within {limit_s} s: {statuses}"
            self.step()

    def run_for(self, seconds):
        end_s = self.time_s + seconds
        self.run_until(lambda: self.time_s >= end_s, 2 * seconds + 60)

    def step(self):
        if self._is_genuine:
            time.sleep(0.003)
        self._peer_s += STEP_S
        for member in self.members.values():
            member.vehicle.pump()
            member.poll()
            if member.follower:
                self._hear(member)
        if not self._is_published and all(each.status for each in self.members.values()):
            self._is_published = True
            self.publish(self._field)
        outbox = self.coordinator.tick(self.time_s, self.time_s)
        self.plans += [outbox.published.plan] if outbox.published else []
        for kind, messages in (("on_receipt", outbox.receipts), ("on_route", outbox.routes)):
            for name, message in messages.items():
                self.members[name].deliver(kind, message)

    def close(self):
        for member in self.members.values():
            member.kill()

    def _hear(self, member):
        for reading in member.follower.take_readings():
            self.readings.append(reading)
            self.coordinator.hear_reading(reading)
        if status := member.follower.take_status():
            member.status = status
            self.coordinator.hear_status(status)


def _solved(job) -> Future:
    future = Future()
    future.set_result(solve(job))
    return future
