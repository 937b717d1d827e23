"""The demo's own node: it watches a mission, starts it, and adds sensors to it."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeVar

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions

from wsn_mission_planner import msg
from wsn_mission_planner.model import Sensor
from wsn_mission_planner.nodes.common.qos import EVERY, LATCHED
from wsn_mission_planner.nodes.common.remote_parameter import RemoteParameter
from wsn_mission_planner.nodes.common.running import quick_executor
from wsn_mission_planner.nodes.conversions.flight_messages import (
    reading_from_message,
    status_from_message,
)
from wsn_mission_planner.nodes.conversions.stamps import to_point
from wsn_mission_planner.protocol.flight_record import FlightRecord

_EVERY_LATCHED = QoSProfile(depth=EVERY.depth, durability=LATCHED.durability)


class DemoMonitor(Node):
    """Keeps what it hears in its attributes. It listens only while `listen` is called."""

    def __init__(self, drones: Sequence[str]) -> None:
        super().__init__("demo", start_parameter_services=False, enable_rosout=False)
        self.record = FlightRecord()
        self.first_plan: msg.MissionPlan | None = None
        self.progress = msg.MissionProgress()
        self.planner_error = ""
        self.pause_at = RemoteParameter(self, "simulator", "pause_at")
        self._updates = self.create_publisher(msg.Sensor, "sensor_updates", _EVERY_LATCHED)
        self._auto_start = RemoteParameter(self, "planner", "auto_start")
        self.create_subscription(msg.MissionPlan, "plan", self._on_plan, LATCHED)
        self.create_subscription(msg.MissionProgress, "progress", self._on_progress, LATCHED)
        self.create_subscription(DiagnosticArray, "/diagnostics", self._on_diagnostics, EVERY)
        self.create_subscription(msg.Collection, "collected", self._on_reading, EVERY)
        for drone in drones:
            self.create_subscription(msg.DroneStatus, f"{drone}/status", self._on_status, EVERY)

    @property
    def is_finished(self) -> bool:
        return bool(self.progress.state == msg.MissionProgress.FINISHED)

    def listen(self, timeout_s: float) -> None:
        self.executor.spin_once(timeout_sec=timeout_s)

    def release(self) -> bool:
        """Ask the planner to let the drones leave, and return whether it has."""
        if self._updates.get_subscription_count():
            self._auto_start.set(True)
        return self.is_finished or bool(self.progress.state == msg.MissionProgress.RUNNING)

    def add(self, sensor: Sensor) -> None:
        self._updates.publish(msg.Sensor(id=sensor.id, position=to_point(sensor.x, sensor.y)))

    def _on_plan(self, plan: msg.MissionPlan) -> None:
        self.first_plan = self.first_plan or plan

    def _on_progress(self, progress: msg.MissionProgress) -> None:
        self.progress = progress

    def _on_diagnostics(self, message: DiagnosticArray) -> None:
        for status in message.status:
            if status.name == "/planner":
                failing = status.level == DiagnosticStatus.ERROR
                self.planner_error = status.message if failing else ""

    def _on_reading(self, message: msg.Collection) -> None:
        self.record.on_reading(reading_from_message(message))

    def _on_status(self, message: msg.DroneStatus) -> None:
        self.record.on_status(status_from_message(message))


_Monitor = TypeVar("_Monitor", bound=DemoMonitor)


@contextmanager
def monitor(drones: Sequence[str], environment: Mapping[str, str]) -> Iterator[DemoMonitor]:
    with monitor_of_kind(DemoMonitor, drones, environment) as node:
        yield node


@contextmanager
def monitor_of_kind(
    kind: type[_Monitor], drones: Sequence[str], environment: Mapping[str, str]
) -> Iterator[_Monitor]:
    """Yield the node. DDS reads its domain and range from this process's own environment."""
    before = dict(os.environ)
    _set_environment(environment)
    try:
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        node, executor = kind(drones), quick_executor()
        executor.add_node(node)
        try:
            yield node
        finally:
            executor.shutdown()
            node.destroy_node()
    finally:
        rclpy.try_shutdown()
        _set_environment(before)


def _set_environment(environment: Mapping[str, str]) -> None:
    os.environ.clear()
    os.environ.update(environment)
