"""The node of `wsn-mission fly`: it watches a mission, starts and recalls it, and says yes."""

import time
from collections.abc import Sequence
from functools import partial

from rclpy.action import ActionClient
from rclpy.task import Future
from std_srvs.srv import Trigger

from wsn_mission_planner import action, msg
from wsn_mission_planner.nodes.demo_monitor import DemoMonitor
from wsn_mission_planner.protocol.messages import ON_THE_GROUND, Phase

_SERVICES = ("allow_take_off", "resume")
_RECALL_AGAIN_S = 2.0
# A drone that holds reports no phase of flight, so its height tells.
_ABOVE_THE_PAD_M = 1.0


class FlyMonitor(DemoMonitor):
    """`refusals` are the drones' answers to calls that they did not accept."""

    def __init__(self, drones: Sequence[str]) -> None:
        super().__init__(drones)
        self.plan: msg.MissionPlan | None = None
        self.refusals: list[str] = []
        self._calls = {
            (drone, name): self.create_client(Trigger, f"{drone}/{name}")
            for drone in drones
            for name in _SERVICES
        }
        self._collect = ActionClient(self, action.Collect, "planner/collect")
        self._recall_at_s = 0.0
        self._pads_z_m: dict[str, float] = {}

    @property
    def is_ready(self) -> bool:
        """Whether there is a plan, and everything that may be called has been found."""
        is_found = all(client.service_is_ready() for client in self._calls.values())
        has_plan = self.plan is not None and self.progress.revision == self.plan.revision
        return has_plan and is_found and self._collect.server_is_ready()

    @property
    def is_running(self) -> bool:
        return bool(self.progress.state == msg.MissionProgress.RUNNING)

    @property
    def in_the_air(self) -> set[str]:
        return {
            name
            for name, status in self.record.statuses.items()
            if status.phase not in ON_THE_GROUND
            and (
                status.phase is not Phase.HOLDING
                or abs(status.position[2] - self._pads_z_m.get(name, 0.0)) > _ABOVE_THE_PAD_M
            )
        }

    def call(self, drone: str, service: str) -> None:
        answer = self._calls[drone, service].call_async(Trigger.Request())
        answer.add_done_callback(partial(self._on_answer, drone))

    def recall(self) -> None:
        """Bring the drones home, which takes a goal and its cancel. Call it until they are."""
        if self.is_running and time.monotonic() >= self._recall_at_s:
            self._recall_at_s = time.monotonic() + _RECALL_AGAIN_S
            goal = self._collect.send_goal_async(action.Collect.Goal())
            goal.add_done_callback(lambda sent: sent.result().cancel_goal_async())

    def _on_plan(self, plan: msg.MissionPlan) -> None:
        super()._on_plan(plan)
        self.plan = plan

    def _on_status(self, message: msg.DroneStatus) -> None:
        super()._on_status(message)
        if (status := self.record.statuses[message.drone]).phase in ON_THE_GROUND:
            self._pads_z_m[status.drone] = status.position[2]

    def _on_answer(self, drone: str, answer: Future) -> None:
        if not answer.result().success:
            self.refusals.append(f"{drone} refuses: {answer.result().message}")
