"""Bring positions from another frame into the planner's, where tf2 is installed."""

import copy
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import Transform
from numpy.typing import NDArray
from rclpy.node import Node
from rclpy.task import Future
from rclpy.time import Time
from std_msgs.msg import Header

from wsn_mission_planner import msg
from wsn_mission_planner.model import InputError

_PATIENCE_S = 3.0

Points = NDArray[np.float64]


class UnknownFrameError(InputError):
    """No transform leads from a message's frame to the planner's, or none yet."""


class Transforms:
    """It listens to /tf only from the first message in another frame on: /tf can be very busy."""

    def __init__(self, node: Node, frame_id: str) -> None:
        self._node = node
        self._frame_id = frame_id
        self._listener: Any = None
        self._waiting: list[tuple[Header, float, Future]] = []

    def field(self, field: msg.SensorArray) -> msg.SensorArray:
        """Return the message with its sensors and zones in the planner's frame."""
        if (move := self.mover(field.header)) is None:
            return field
        if field.origin or any(each.latitude or each.longitude for each in field.sensors):
            raise InputError(f"a field with latitudes must be in the frame {self._frame_id!r}")
        field = copy.deepcopy(field)
        points = [sensor.position for sensor in field.sensors]
        moved = move(np.array([(each.x, each.y, each.z) for each in points]))
        for point, place in zip(points, moved.tolist(), strict=True):
            point.x, point.y, point.z = place
        for ring in (ring for zone in (*field.zones, *field.keep_in) for ring in zone.rings):
            if len(ring.x) == len(ring.y):  # otherwise the conversion refuses it
                corners = move(np.column_stack([ring.x, ring.y, np.zeros(len(ring.x))]))
                ring.x, ring.y = corners[:, 0].tolist(), corners[:, 1].tolist()
        return field

    def mover(self, header: Header) -> Callable[[Points], Points] | None:
        """Return what moves rows of x, y, z into the planner's frame, or None if they are in it."""
        source = header.frame_id.lstrip("/")
        if source in ("", self._frame_id):
            return None
        from scipy.spatial.transform import Rotation

        transform = self._look_up(source, Time.from_msg(header.stamp))
        turn, shift = transform.rotation, transform.translation
        matrix = Rotation.from_quat([turn.x, turn.y, turn.z, turn.w]).as_matrix()
        return lambda points: points.reshape(-1, 3) @ matrix.T + (shift.x, shift.y, shift.z)

    async def wait_for(self, header: Header) -> None:
        """Return once the frame is known, or after a few seconds."""
        if not self._is_settled(header):
            future = Future(executor=self._node.executor)
            self._waiting.append((header, time.monotonic() + _PATIENCE_S, future))
            await future

    def refresh(self, wall_s: float) -> None:
        """End the waits that are over."""
        for header, until_s, future in self._waiting:
            if wall_s > until_s or self._is_settled(header):
                future.set_result(None)
        self._waiting = [each for each in self._waiting if not each[2].done()]

    def _is_settled(self, header: Header) -> bool:
        try:
            self.mover(header)
        except InputError as error:
            return not isinstance(error, UnknownFrameError)
        return True

    def _look_up(self, source: str, stamp: Time) -> Transform:
        advice = f"send positions in {self._frame_id!r}, or set the parameter frame_id"
        try:
            import tf2_ros
        except ImportError:
            raise InputError(f"unknown frame {source!r}: {advice}; tf2 is not installed") from None
        if self._listener is None:
            self._listener = tf2_ros.TransformListener(tf2_ros.Buffer(), self._node)
        try:
            return self._listener.buffer.lookup_transform(self._frame_id, source, stamp).transform
        except tf2_ros.TransformException as error:
            # The text of an extrapolation error changes with every transform that arrives.
            late = isinstance(error, tf2_ros.ExtrapolationException)
            what = "transform at the message's stamp" if late else "transform"
            raise UnknownFrameError(
                f"unknown frame {source!r}: publish its {what} to {self._frame_id!r}, {advice}"
            ) from None
