"""A node's health on /diagnostics, with each new problem logged once."""

from collections.abc import Mapping, Sequence

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node
from std_msgs.msg import Header

PERIOD_S = 1.0


class Diagnostics:
    """Publishes one status, named after the node."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._logged: set[str] = set()

    def publish(
        self,
        summary: str,
        values: Mapping[str, object],
        *,
        errors: Sequence[str] = (),
        warnings: Sequence[str] = (),
    ) -> None:
        """The message is the errors if there are any, else the warnings, else the summary."""
        for text in (text for text in errors if text not in self._logged):
            self._node.get_logger().error(text)
        for text in (text for text in warnings if text not in self._logged):
            self._node.get_logger().warning(text)
        self._logged = {*errors, *warnings}
        level = DiagnosticStatus.WARN if warnings else DiagnosticStatus.OK
        status = DiagnosticStatus(
            level=DiagnosticStatus.ERROR if errors else level,
            name=self._node.get_fully_qualified_name(),
            message="; ".join(errors or warnings) or summary,
            hardware_id="ground station",
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )
        header = Header(stamp=self._node.get_clock().now().to_msg())
        self._publisher.publish(DiagnosticArray(header=header, status=[status]))
