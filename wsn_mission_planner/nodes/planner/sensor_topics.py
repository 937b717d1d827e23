"""The three topics on which sensors reach the planner."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from geometry_msgs.msg import PoseArray
from rclpy.node import Node

from wsn_mission_planner import msg
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.replanning.replan_queue import Edit
from wsn_mission_planner.model import InputError
from wsn_mission_planner.nodes.common.any_qos import subscribe_to_any
from wsn_mission_planner.nodes.conversions.field_messages import (
    check_frame,
    field_from_message,
    updated,
)

_FIELDS_QUEUED = 2
_UPDATES_QUEUED = 10_000
# Beyond this, an earlier stamp is taken for another machine's clock, not for a late message.
_REORDERING_S = 2.0


class _Stamp(NamedTuple):
    sent_ns: int = 0
    heard_s: float = -math.inf

    def has_overtaken(self, sent_ns: int) -> bool:
        return sent_ns < self.sent_ns and time.monotonic() < self.heard_s + _REORDERING_S


class SensorTopics:
    """Turns messages into changes, in the order in which they were sent.

    DDS keeps no order between topics, or between the subscriptions of one, so a small update
    can overtake the field that it follows. `error` is why the last message was refused.
    """

    def __init__(self, node: Node, frame_id: str, change: Callable[[Edit], None]) -> None:
        self.error = ""
        self._frame_id = frame_id
        self._change = change
        self._updates: dict[str, tuple[_Stamp, msg.Sensor]] = {}
        self._last_field = _Stamp()
        subscribe_to_any(node, msg.SensorArray, "sensors", self._on_sensors, _FIELDS_QUEUED)
        subscribe_to_any(node, PoseArray, "sensor_poses", self._on_poses, _FIELDS_QUEUED)
        subscribe_to_any(node, msg.Sensor, "sensor_updates", self._on_update, _UPDATES_QUEUED)

    def _on_sensors(self, message: msg.SensorArray, sent_ns: int) -> None:
        def edit(inputs: Inputs) -> Inputs:
            return inputs.with_heard_field(field_from_message(message, self._frame_id))

        self._replace("sensors", edit, sent_ns)

    def _on_poses(self, message: PoseArray, sent_ns: int) -> None:
        def edit(inputs: Inputs) -> Inputs:
            check_frame(message.header, self._frame_id)
            positions = [(pose.position.x, pose.position.y) for pose in message.poses]
            return inputs.with_heard_positions(positions)

        self._replace("sensor_poses", edit, sent_ns)

    def _on_update(self, update: msg.Sensor, sent_ns: int) -> None:
        if update.id in self._updates and self._updates[update.id][0].has_overtaken(sent_ns):
            return
        if self._apply("sensor_updates", lambda inputs: updated(inputs, update)):
            self._updates[update.id] = (_Stamp(sent_ns, time.monotonic()), update)

    def _replace(self, topic: str, edit: Edit, sent_ns: int) -> None:
        if self._last_field.has_overtaken(sent_ns) or not self._apply(topic, edit):
            return
        self._last_field = _Stamp(sent_ns, time.monotonic())
        earlier, self._updates = self._updates, {}
        for stamp, update in earlier.values():
            if stamp.sent_ns > sent_ns:
                self._on_update(update, stamp.sent_ns)

    def _apply(self, topic: str, edit: Edit) -> bool:
        try:
            self._change(edit)
            self.error = ""
        except InputError as error:
            self.error = f"refused a message on {topic}: {error}"
        return not self.error
