"""The planner's diagnostics."""

import math
from collections.abc import Sequence

from rclpy.node import Node

from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.progress import Progress, State
from wsn_mission_planner.nodes.common.diagnostics import PERIOD_S, Diagnostics
from wsn_mission_planner.report.wording import counted

SUMMARIES = {
    State.NO_PLAN: "waiting for a field on sensors or sensor_poses",
    State.HELD: "the drones wait for the action planner/collect",
    State.RUNNING: "the mission is running",
    State.FINISHED: "the mission has finished",
}


class PlannerHealth:
    """Published every second, and at once when it changes."""

    def __init__(self, node: Node, coordinator: Coordinator) -> None:
        self._coordinator = coordinator
        self._diagnostics = Diagnostics(node)
        self._published: object = None
        self._due_s = -math.inf

    def refresh(
        self,
        wall_s: float,
        progress: Progress,
        *,
        refusal: str,
        warnings: Sequence[str],
        start_up: str,
    ) -> None:
        """`refusal` is why a message was not taken, and `start_up` what the solver prepares."""
        errors = [text for text in (refusal, *map(str, self._coordinator.errors)) if text]
        warnings = [*warnings, *self._mission_warnings(progress)]
        health = (errors, warnings, progress.state, progress.revision, start_up)
        if wall_s < self._due_s and health == self._published:
            return
        self._published, self._due_s = health, wall_s + PERIOD_S
        busy = self._coordinator.is_busy
        values = {
            "state": progress.state.name.lower(),
            "planning": str(busy).lower(),
            "mission": progress.mission,
            "revision": progress.revision,
            "sensors": progress.sensors,
            "collected": progress.collected,
            "given_up": len(progress.given_up),
            "lost_drones": ", ".join(progress.lost_drones),
        }
        summary = start_up or ("planning" if busy else SUMMARIES[progress.state])
        self._diagnostics.publish(summary, values, errors=errors, warnings=warnings)

    def _mission_warnings(self, progress: Progress) -> list[str]:
        mission, given_up = self._coordinator.mission, progress.given_up
        warnings = list(mission.dispatch.published.plan.warnings) if mission.dispatch else []
        if mission.deployed:  # a planner that runs without collectors is healthy
            lost = progress.lost_drones
            warnings += [f"{name} is lost ({mission.contacts[name].trouble})" for name in lost]
        if given_up:
            count, first = counted(len(given_up), "sensor"), given_up[0]
            warnings.append(f"{count} given up, first {first.id!r}: {first.reason}")
        return warnings
