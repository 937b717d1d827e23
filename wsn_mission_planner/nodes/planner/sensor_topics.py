"""The topics on which whole fields and updates reach the planner."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from geometry_msgs.msg import PoseArray
from rclpy.node import Node

from wsn_mission_planner import msg
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.replanning.replan_queue import Edit
from wsn_mission_planner.model import Field, InputError, Sensor
from wsn_mission_planner.nodes.common.any_qos import subscribe_to_any
from wsn_mission_planner.nodes.conversions.field_messages import (
    field_from_message,
    updated,
)
from wsn_mission_planner.nodes.planner.transforms import Transforms, UnknownFrameError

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

    def __init__(self, node: Node, transforms: Transforms, change: Callable[[Edit], None]) -> None:
        self.error = ""
        self._transforms = transforms
        self._awaiting_frame: tuple[str, Edit, int] | None = None
        self._change = change
        self._updates: dict[str, tuple[_Stamp, msg.Sensor]] = {}
        self._last_field = _Stamp()
        subscribe_to_any(node, msg.SensorArray, "sensors", self._on_sensors, _FIELDS_QUEUED)
        subscribe_to_any(node, PoseArray, "sensor_poses", self._on_poses, _FIELDS_QUEUED)
        subscribe_to_any(node, msg.Sensor, "sensor_updates", self._on_update, _UPDATES_QUEUED)

    def forget_refusal(self) -> None:
        """Let a change by service supersede the last refused message."""
        self.error, self._awaiting_frame = "", None

    def refresh(self) -> None:
        """Try again a field that came before its frame's transform."""
        if self._awaiting_frame:
            self._replace(*self._awaiting_frame)

    def _on_sensors(self, message: msg.SensorArray, sent_ns: int) -> None:
        def edit(inputs: Inputs) -> Inputs:
            field = field_from_message(self._transforms.field(message))
            has_ids = any(sensor.id for sensor in message.sensors)
            return inputs.with_heard_field(field, exact=message.exact, has_ids=has_ids)

        self._replace("sensors", edit, sent_ns)

    def _on_poses(self, message: PoseArray, sent_ns: int) -> None:
        def edit(inputs: Inputs) -> Inputs:
            points = (pose.position for pose in message.poses)
            places = np.array([(each.x, each.y, each.z) for each in points]).reshape(-1, 3)
            if move := self._transforms.mover(message.header):
                places = move(places)
            sensors = (Sensor(f"S{n}", x, y) for n, (x, y, _) in enumerate(places.tolist(), 1))
            return inputs.with_heard_field(Field(tuple(sensors)), has_ids=False)

        self._replace("sensor_poses", edit, sent_ns)

    def _on_update(self, update: msg.Sensor, sent_ns: int) -> None:
        if update.id in self._updates and self._updates[update.id][0].has_overtaken(sent_ns):
            return
        if not self._refusal("sensor_updates", lambda each: updated(each, update, exact=False)):
            self._updates[update.id] = (_Stamp(sent_ns, time.monotonic()), update)

    def _replace(self, topic: str, edit: Edit, sent_ns: int) -> None:
        if self._last_field.has_overtaken(sent_ns):
            return
        refusal = self._refusal(topic, edit)
        is_early = isinstance(refusal, UnknownFrameError)
        self._awaiting_frame = (topic, edit, sent_ns) if is_early else None
        if refusal:
            return
        self._last_field = _Stamp(sent_ns, time.monotonic())
        earlier, self._updates = self._updates, {}
        for stamp, update in earlier.values():
            if stamp.sent_ns > sent_ns:
                self._on_update(update, stamp.sent_ns)

    def _refusal(self, topic: str, edit: Edit) -> InputError | None:
        """Make a change, and return why not if it is refused."""
        try:
            self._change(edit)
        except InputError as error:
            self.error = f"refused a message on {topic}: {error}"
            return error
        self.error = ""
        return None
