"""The sensors' own satellite fixes: on `sensor_fixes`, or each on `sensors/ID/fix`."""

import re
from collections.abc import Callable
from functools import partial

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import NavSatFix

from wsn_mission_planner.mission.replanning.replan_queue import Edit
from wsn_mission_planner.model import InputError
from wsn_mission_planner.nodes.common.any_qos import subscribe_to_any
from wsn_mission_planner.nodes.conversions.fix_messages import field_from_fix
from wsn_mission_planner.report.wording import counted

_FIXES_QUEUED = 10_000
_DISCOVERY_PERIOD_S = 1.0


class SensorFixes:
    """Each fix adds or moves one sensor. One that is unusable leaves the sensor where it was."""

    def __init__(self, node: Node, change: Callable[[Edit], None]) -> None:
        self._node = node
        self._change = change
        self._refused: dict[str, str] = {}
        self._own_topic = re.compile(re.escape(node.resolve_topic_name("sensors")) + r"/(\w+)/fix")
        self._subscribed: set[tuple[str, ReliabilityPolicy, DurabilityPolicy]] = set()
        subscribe_to_any(node, NavSatFix, "sensor_fixes", self._on_shared, _FIXES_QUEUED)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        node.create_timer(_DISCOVERY_PERIOD_S, self._discover, clock=steady)

    @property
    def warnings(self) -> list[str]:
        if not self._refused:
            return []
        name, reason = next(iter(self._refused.items()))
        return [
            f"no usable fix from {counted(len(self._refused), 'sensor')}, first {name!r}: {reason}"
        ]

    def _discover(self) -> None:
        """Subscribe to each sensor's own topic, with the quality of service of its publisher."""
        for topic, types in self._node.get_topic_names_and_types():
            match = self._own_topic.fullmatch(topic)
            if not match or types != ["sensor_msgs/msg/NavSatFix"]:
                continue
            for publisher in self._node.get_publishers_info_by_topic(topic):
                offered = publisher.qos_profile
                if (key := (topic, offered.reliability, offered.durability)) in self._subscribed:
                    continue
                self._subscribed.add(key)
                qos = QoSProfile(depth=1, reliability=key[1], durability=key[2])
                self._node.create_subscription(NavSatFix, topic, partial(self._hear, match[1]), qos)

    def _on_shared(self, fix: NavSatFix, _sent_ns: int) -> None:
        self._hear(fix.header.frame_id, fix)

    def _hear(self, sensor_id: str, fix: NavSatFix) -> None:
        try:
            self._change(lambda inputs: inputs.with_fix(field_from_fix(sensor_id, fix)))
            self._refused.pop(sensor_id, None)
        except InputError as error:
            self._refused[sensor_id] = str(error)
