"""The planner node: sensors in; paths, routes and progress out."""

import gc
import os
import sys
import time
from collections.abc import Sequence
from typing import NoReturn

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from std_msgs.msg import Header

from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.journal.writer import Journal
from wsn_mission_planner.mission.progress import Progress
from wsn_mission_planner.mission.replanning.replan_queue import Edit, Request
from wsn_mission_planner.nodes.common.running import run_node
from wsn_mission_planner.nodes.planner.command_interfaces import CommandInterfaces
from wsn_mission_planner.nodes.planner.health import PlannerHealth
from wsn_mission_planner.nodes.planner.heartbeats import Heartbeats
from wsn_mission_planner.nodes.planner.parameters import PlannerParameters
from wsn_mission_planner.nodes.planner.sensor_fixes import SensorFixes
from wsn_mission_planner.nodes.planner.sensor_topics import SensorTopics
from wsn_mission_planner.nodes.planner.solver_thread import SolverThread
from wsn_mission_planner.nodes.planner.transforms import Transforms

_TICK_S = 0.05
# Each return to Python makes the executor wait this long for a solver thread that holds the lock.
_SWITCH_INTERVAL_S = 0.001
# At the default of 700, collecting garbage takes a fifth of a large replan.
_OBJECTS_PER_COLLECTION = 50_000


class Planner(Node):
    """Wires a `Coordinator` to ROS. Only the solves leave the executor's thread."""

    def __init__(self) -> None:
        # A drone's parameters, fleet.NAME.OPTION, cannot all be declared in advance.
        super().__init__(
            "planner",
            allow_undeclared_parameters=True,
            automatically_declare_parameters_from_overrides=True,
        )
        self._config = config = PlannerParameters(self)
        self._journal = Journal(config.journal) if config.journal else None
        self._wake = self.create_guard_condition(self._tick)
        self._solver = solver = SolverThread(self._wake.trigger, self.get_logger().info)
        self._coordinator = Coordinator(config.mission, config.policy, solver.start, self._journal)
        config.connect(self._coordinator, self._change)
        self._transforms = Transforms(self, config.frame_id)
        self._heartbeats = Heartbeats(self, self._coordinator)
        self._health = PlannerHealth(self, self._coordinator)
        self._commands: CommandInterfaces | None = self._open_commands()
        self._sensor_topics = SensorTopics(self, self._transforms, self._change)
        self._fixes = SensorFixes(self, self._change)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._settled = self.create_timer(_TICK_S, self._on_settled, clock=steady, autostart=False)
        self.create_timer(_TICK_S, self._tick, clock=steady)

    def destroy_node(self) -> None:
        self._solver.close()
        self._coordinator.recorder.flush(released=self._coordinator.released)
        if self._journal:
            self._journal.close()
        if self._commands:
            self._commands.close()
        super().destroy_node()

    def _open_commands(self) -> CommandInterfaces:
        return CommandInterfaces(
            self, self._coordinator, self._submit, self._header, self._transforms
        )

    def _header(self) -> Header:
        return Header(stamp=self.get_clock().now().to_msg(), frame_id=self._config.frame_id)

    def _change(self, edit: Edit) -> None:
        self._coordinator.change(edit, time.monotonic())
        self._settled.timer_period_ns = int(self._coordinator.policy.debounce * 1e9) + 1
        self._settled.reset()

    def _on_settled(self) -> None:
        self._settled.cancel()
        self._tick()

    def _submit(self, request: Request) -> None:
        if not request.dry_run:
            self._sensor_topics.forget_refusal()
        self._coordinator.request(request)
        self._wake.trigger()

    def _tick(self) -> None:
        now_s, wall_s = self.get_clock().now().nanoseconds / 1e9, time.monotonic()
        coordinator = self._coordinator
        self._transforms.refresh(wall_s)
        self._sensor_topics.refresh()
        outgoing = coordinator.tick(now_s, wall_s)
        if not coordinator.others.standing_by:
            self._commands = self._commands or self._open_commands()
        elif self._commands and self._commands.is_idle:
            self._commands.close()
            self._commands = None
        if self._commands:
            self._commands.refresh(outgoing, now_s, wall_s)
        self._config.show(coordinator.queue.wanted.parameters)
        self._heartbeats.refresh(wall_s)
        self._health.refresh(
            wall_s,
            self._commands.reports.progress if self._commands else Progress(),
            refusal=self._sensor_topics.error,
            warnings=self._fixes.warnings,
            start_up=self._solver.start_up,
        )


def main(args: Sequence[str] | None = None) -> NoReturn:
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    status = run_node(Planner, args)
    # All is saved. Python cannot shut down cleanly while the solver is inside compiled code.
    sys.stdout.flush()
    os._exit(status)
