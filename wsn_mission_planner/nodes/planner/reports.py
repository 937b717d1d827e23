"""What the planner publishes for people and monitors: the plan, progress and markers."""

import math

from rclpy.node import Node
from std_msgs.msg import Bool, Header
from visualization_msgs.msg import MarkerArray

from wsn_mission_planner import msg
from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.dispatch import PublishedPlan
from wsn_mission_planner.mission.progress import Progress, State
from wsn_mission_planner.nodes.conversions.plan_messages import plan_to_message, progress_to_message
from wsn_mission_planner.nodes.planner.drone_links import latched
from wsn_mission_planner.nodes.planner.health import SUMMARIES
from wsn_mission_planner.nodes.planner.markers import Markers
from wsn_mission_planner.report.readings import stops_text
from wsn_mission_planner.report.wording import counted, duration_text

_PROGRESS_PERIOD_S = 0.1
_MARKER_PERIOD_S = 0.25
_MARKER_PERIOD_PER_SENSOR_S = 0.0005


class PlannerReports:
    """Each report goes out when it changes, and no more often than is of use."""

    def __init__(self, node: Node, coordinator: Coordinator) -> None:
        self.progress = Progress()
        self._log = node.get_logger()
        self._coordinator = coordinator
        self._node = node
        self._plan_topic = latched(node, msg.MissionPlan, "plan")
        self._progress_topic = latched(node, msg.MissionProgress, "progress")
        self._marker_topic = latched(node, MarkerArray, "markers")
        self._busy_topic = latched(node, Bool, "~/busy")
        self._progress_topic.publish(progress_to_message(self.progress))
        self._busy: bool | None = None
        self._markers: Markers | None = None
        self._drawn: object = None
        self._finished: object = None
        self._progress_due_s = self._markers_due_s = -math.inf

    def close(self) -> None:
        for topic in (self._plan_topic, self._progress_topic, self._marker_topic, self._busy_topic):
            self._node.destroy_publisher(topic)

    def announce(self, published: PublishedPlan, header: Header) -> None:
        """Publish a new revision."""
        plan, ledger = published.plan, self._coordinator.mission.ledger
        self._plan_topic.publish(plan_to_message(published, header))
        self._markers = Markers(plan, ledger, Header(frame_id=header.frame_id))
        self._progress_due_s = self._markers_due_s = -math.inf
        reason = self._coordinator.replanner.reason or "resumed from the journal"
        self._log.info(
            f"revision {published.revision} ({reason}): "
            f"{counted(len(plan.field.sensors), 'sensor')}, {stops_text(plan)}, "
            f"{duration_text(plan.makespan_s)}"
            + ("" if published.released else f"; {SUMMARIES[State.HELD]}")
        )

    def refresh(self, wall_s: float) -> None:
        """Publish what is due."""
        if self._busy != self._coordinator.is_busy:
            self._busy = self._coordinator.is_busy
            self._busy_topic.publish(Bool(data=self._busy))
        if wall_s < self._progress_due_s:
            return
        self._progress_due_s = wall_s + _PROGRESS_PERIOD_S
        self._report_progress()
        if wall_s >= self._markers_due_s:
            pause_s = _MARKER_PERIOD_PER_SENSOR_S * self.progress.sensors
            self._markers_due_s = wall_s + max(_MARKER_PERIOD_S, pause_s)
            self._draw()

    def _report_progress(self) -> None:
        before, self.progress = self.progress, self._coordinator.progress
        if self.progress != before:
            self._progress_topic.publish(progress_to_message(self.progress))
        outcome = (self.progress.mission, self.progress.sensors, self.progress.collected)
        if self.progress.state is State.FINISHED and outcome != self._finished:
            self._finished = outcome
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
