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
from wsn_mission_planner.mission.replanning.replan_queue import Edit, Request
from wsn_mission_planner.nodes.common.running import run_node
from wsn_mission_planner.nodes.planner.collect_action import CollectAction
from wsn_mission_planner.nodes.planner.drone_links import DroneLinks
from wsn_mission_planner.nodes.planner.parameters import PlannerParameters
from wsn_mission_planner.nodes.planner.reports import PlannerReports
from wsn_mission_planner.nodes.planner.sensor_topics import SensorTopics
from wsn_mission_planner.nodes.planner.services import PlannerServices
from wsn_mission_planner.nodes.planner.solver_thread import SolverThread

_TICK_S = 0.05
# Each return to Python makes the executor wait this long for a solver thread that holds the lock.
_SWITCH_INTERVAL_S = 0.001
# At the default of 700, collecting garbage takes a fifth of a large replan.
_OBJECTS_PER_COLLECTION = 50_000


class Planner(Node):
    """Wires a `Coordinator` to ROS. Only the solves leave the executor's thread."""

    def __init__(self) -> None:
        # A drone's parameters, fleet.NAME.OPTION, cannot all be declared in advance.
        super().__init__("planner", allow_undeclared_parameters=True)
        self._config = config = PlannerParameters(self)
        self._journal = Journal(config.journal) if config.journal else None
        self._wake = self.create_guard_condition(self._tick)
        self._solver = solver = SolverThread(self._wake.trigger)
        self._coordinator = Coordinator(config.mission, config.policy, solver.start, self._journal)
        config.connect(self._coordinator, self._change)
        self._links = DroneLinks(self, self._coordinator)
        self._reports = PlannerReports(self, self._coordinator)
        self._action = CollectAction(self, self._coordinator)
        self._sensor_topics = SensorTopics(self, config.frame_id, self._change)
        PlannerServices(self, self._submit, self._header)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._settled = self.create_timer(_TICK_S, self._on_settled, clock=steady, autostart=False)
        self.create_timer(_TICK_S, self._tick, clock=steady)

    def destroy_node(self) -> None:
        self._solver.close()
        self._coordinator.recorder.flush(released=self._coordinator.released)
        if self._journal:
            self._journal.close()
        self._action.server.destroy()
        super().destroy_node()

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
            self._sensor_topics.error = ""
        self._coordinator.request(request)
        self._wake.trigger()

    def _tick(self) -> None:
        now_s, wall_s = self.get_clock().now().nanoseconds / 1e9, time.monotonic()
        outgoing = self._coordinator.tick(now_s, wall_s)
        if outgoing.receipts:
            header = self._header()
            self._links.send(outgoing, header)
            if outgoing.published:
                self._reports.announce(outgoing.published, header)
        self._config.show(parameters := self._coordinator.queue.wanted.parameters)
        self._links.advertise(parameters)
        self._reports.refresh(wall_s, self._sensor_topics.error)
        self._action.refresh(self._reports.progress, now_s, wall_s)


def main(args: Sequence[str] | None = None) -> NoReturn:
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    status = run_node(Planner, args)
    # All is saved. Python cannot shut down cleanly while the solver is inside compiled code.
    sys.stdout.flush()
    os._exit(status)
