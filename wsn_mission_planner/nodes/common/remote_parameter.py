"""Setting a parameter of another node without waiting for it."""

import time
from typing import Any

from rcl_interfaces.srv import SetParameters
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.task import Future

from wsn_mission_planner.nodes.common.parameters import to_ros

_ASK_AGAIN_S = 1.0


class RemoteParameter:
    """A request or its answer can be lost while discovery is under way, so it is repeated."""

    def __init__(self, node: Node, owner: str, name: str) -> None:
        self._client = node.create_client(SetParameters, f"{owner}/set_parameters")
        self._name = name
        self._value: Any = None
        self._answers: list[Future] = []
        self._ask_at_s = 0.0

    def set(self, value: Any) -> bool:
        """Ask for a value, and return whether the owner has answered. Call it until it has."""
        if value != self._value:
            self._value, self._answers, self._ask_at_s = value, [], 0.0
        if any(answer.done() for answer in self._answers):
            return True
        if time.monotonic() >= self._ask_at_s and self._client.service_is_ready():
            self._ask_at_s = time.monotonic() + _ASK_AGAIN_S
            change = Parameter(self._name, value=to_ros(value)).to_parameter_msg()
            self._answers.append(
                self._client.call_async(SetParameters.Request(parameters=[change]))
            )
        return False
