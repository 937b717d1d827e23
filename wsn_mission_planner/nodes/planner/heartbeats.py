"""The topic `planners`, on which planners with the same topics find each other."""

import math
from dataclasses import asdict

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from wsn_mission_planner import msg
from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.other_planners import HEARTBEAT_PERIOD_S, Heartbeat
from wsn_mission_planner.mission.progress import State
from wsn_mission_planner.nodes.common.qos import LATCHED

_FROM_SEVERAL = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Heartbeats:
    """Latched, so that a second planner hears the first as soon as it has discovered it."""

    def __init__(self, node: Node, coordinator: Coordinator) -> None:
        self._node = node
        self._coordinator = coordinator
        self._publisher = node.create_publisher(msg.PlannerHeartbeat, "planners", LATCHED)
        self._due_s = -math.inf
        node.create_subscription(msg.PlannerHeartbeat, "planners", self._hear, _FROM_SEVERAL)

    def refresh(self, wall_s: float) -> None:
        if wall_s >= self._due_s:
            self._due_s = wall_s + HEARTBEAT_PERIOD_S
            own = self._coordinator.heartbeat
            self._publisher.publish(msg.PlannerHeartbeat(**asdict(own) | {"state": int(own.state)}))

    def _hear(self, it: msg.PlannerHeartbeat) -> None:
        try:
            heard = Heartbeat(
                it.id, it.started_unix_ns, it.revision, State(it.state), it.standing_by
            )
            self._coordinator.hear_planner(heard)
        except ValueError as error:
            self._node.get_logger().warning(f"ignored a heartbeat: {error}", once=True)
