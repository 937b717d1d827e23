"""What the planner publishes for people and monitors: the plan, progress, markers, diagnostics."""

import math

from rclpy.node import Node
from std_msgs.msg import Bool, Header
from visualization_msgs.msg import MarkerArray

from wsn_mission_planner import msg
from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.dispatch import PublishedPlan
from wsn_mission_planner.mission.progress import Progress, State
from wsn_mission_planner.nodes.common.diagnostics import PERIOD_S, Diagnostics
from wsn_mission_planner.nodes.conversions.plan_messages import plan_to_message, progress_to_message
from wsn_mission_planner.nodes.planner.drone_links import latched
from wsn_mission_planner.nodes.planner.markers import Markers
from wsn_mission_planner.report.wording import counted, duration_text

_PROGRESS_PERIOD_S = 0.1
_MARKER_PERIOD_S = 0.25
_MARKER_PERIOD_PER_SENSOR_S = 0.0005
_SUMMARIES = {
    State.NO_PLAN: "waiting for a field on sensors or sensor_poses",
    State.HELD: "the drones wait for the action planner/collect",
    State.RUNNING: "the mission is running",
    State.FINISHED: "the mission has finished",
}


class PlannerReports:
    """Each report goes out when it changes, and no more often than is of use."""

    def __init__(self, node: Node, coordinator: Coordinator) -> None:
        self.progress = Progress()
        self._log = node.get_logger()
        self._coordinator = coordinator
        self._diagnostics = Diagnostics(node)
        self._plan_topic = latched(node, msg.MissionPlan, "plan")
        self._progress_topic = latched(node, msg.MissionProgress, "progress")
        self._marker_topic = latched(node, MarkerArray, "markers")
        self._busy_topic = latched(node, Bool, "~/busy")
        self._progress_topic.publish(progress_to_message(self.progress))
        self._busy: bool | None = None
        self._markers: Markers | None = None
        self._drawn: object = None
        self._diagnosed: object = None
        self._progress_due_s = self._markers_due_s = self._diagnostics_due_s = -math.inf

    def announce(self, published: PublishedPlan, header: Header) -> None:
        """Publish a new revision."""
        plan, ledger = published.plan, self._coordinator.mission.ledger
        self._plan_topic.publish(plan_to_message(published, header))
        self._markers = Markers(plan, ledger, Header(frame_id=header.frame_id))
        self._progress_due_s = self._markers_due_s = -math.inf
        reason = self._coordinator.replanner.reason or "resumed from the journal"
        self._log.info(
            f"revision {published.revision} ({reason}): "
            f"{counted(len(plan.field.sensors), 'sensor')}, {counted(len(plan.stops), 'stop')}, "
            f"{duration_text(plan.makespan_s)}"
            + ("" if published.released else f"; {_SUMMARIES[State.HELD]}")
        )

    def refresh(self, wall_s: float, refusal: str) -> None:
        """Publish what is due. `refusal` is why the last message on a topic was not taken."""
        if self._busy != self._coordinator.is_busy:
            self._busy = self._coordinator.is_busy
            self._busy_topic.publish(Bool(data=self._busy))
        if wall_s < self._progress_due_s:
            return
        self._progress_due_s = wall_s + _PROGRESS_PERIOD_S
        self._report_progress()
        self._diagnose(wall_s, refusal)
        if wall_s >= self._markers_due_s:
            pause_s = _MARKER_PERIOD_PER_SENSOR_S * self.progress.sensors
            self._markers_due_s = wall_s + max(_MARKER_PERIOD_S, pause_s)
            self._draw()

    def _report_progress(self) -> None:
        before, self.progress = self.progress, self._coordinator.progress
        if self.progress != before:
            self._progress_topic.publish(progress_to_message(self.progress))
        if self.progress.state is State.FINISHED and before.state is not State.FINISHED:
            self._log.info(
                f"mission {self.progress.mission} has finished: {self.progress.collected} of "
                f"{counted(self.progress.sensors, 'sensor')} read; planner/collect flies it again"
            )

    def _draw(self) -> None:
        mission = self._coordinator.mission
        drones = mission.contacts.in_touch
        scene = (self.progress, {name: status.position for name, status in drones.items()})
        if self._markers and mission.dispatch and scene != self._drawn:
            self._drawn = scene
            markers = self._markers.at(mission.ledger, mission.dispatch.unserved, drones)
            self._marker_topic.publish(MarkerArray(markers=markers))

    def _diagnose(self, wall_s: float, refusal: str) -> None:
        progress = self.progress
        errors = [text for text in (refusal, *map(str, self._coordinator.errors)) if text]
        warnings = self._warnings()
        health = (errors, warnings, progress.state, progress.revision)
        if wall_s < self._diagnostics_due_s and health == self._diagnosed:
            return
        self._diagnosed, self._diagnostics_due_s = health, wall_s + PERIOD_S
        values = {
            "state": progress.state.name.lower(),
            "planning": str(self._busy).lower(),
            "mission": progress.mission,
            "revision": progress.revision,
            "sensors": progress.sensors,
            "collected": progress.collected,
            "given_up": len(progress.given_up),
            "lost_drones": ", ".join(progress.lost_drones),
        }
        summary = "planning" if self._busy else _SUMMARIES[progress.state]
        self._diagnostics.publish(summary, values, errors=errors, warnings=warnings)

    def _warnings(self) -> list[str]:
        mission, given_up = self._coordinator.mission, self.progress.given_up
        warnings = list(mission.dispatch.published.plan.warnings) if mission.dispatch else []
        if mission.deployed:  # a planner that runs without collectors is healthy
            lost = self.progress.lost_drones
            warnings += [f"{name} is lost ({mission.contacts[name].trouble})" for name in lost]
        if given_up:
            count, first = counted(len(given_up), "sensor"), given_up[0]
            warnings.append(f"{count} given up, first {first.id!r}: {first.reason}")
        return warnings
