"""The field_publisher node: a file of sensors, in any format, to the topic `sensors`."""

from collections.abc import Sequence
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.parameter import Parameter
from std_msgs.msg import Header

from wsn_mission_planner.formats.fields import read_field
from wsn_mission_planner.model import FieldOptions, InputError
from wsn_mission_planner.model.field_options import PLANNER_OPTIONS
from wsn_mission_planner.model.options import Option, options_of
from wsn_mission_planner.msg import SensorArray
from wsn_mission_planner.nodes.common.diagnostics import PERIOD_S, Diagnostics
from wsn_mission_planner.nodes.common.parameters import FRAME_ID, checked, declare_options
from wsn_mission_planner.nodes.common.qos import LATCHED
from wsn_mission_planner.nodes.common.running import run_node
from wsn_mission_planner.nodes.conversions.field_messages import field_to_message
from wsn_mission_planner.report.wording import counted

_READING = {
    name: each for name, each in options_of(FieldOptions).items() if name not in PLANNER_OPTIONS
}
_OPTIONS = {
    "field": Option(None, "The file of sensors. Set it again to read it again.", str),
    "frame_id": FRAME_ID,
    **_READING,
}


class FieldPublisher(Node):
    """Latches the field. A change of parameter that gives no field is refused with the reason."""

    def __init__(self) -> None:
        # It has no use for /clock, and following a fast one would cost as much as a collector.
        wall_clock = Parameter("use_sim_time", value=False)
        super().__init__("field_publisher", parameter_overrides=[wall_clock])
        self._publisher = self.create_publisher(SensorArray, "sensors", LATCHED)
        self._diagnostics = Diagnostics(self)
        self._publish(declare_options(self, _OPTIONS))
        self.add_on_set_parameters_callback(self._on_set)
        self.create_timer(PERIOD_S, self._diagnose, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _publish(self, values: dict[str, Any]) -> None:
        if values["field"] is None:
            raise InputError("name the file of sensors: --ros-args -p field:=FILE")
        options = FieldOptions(**{name: values[name] for name in _READING})
        field = read_field(values["field"], options)
        header = Header(stamp=self.get_clock().now().to_msg(), frame_id=values["frame_id"])
        self._publisher.publish(field_to_message(field, header))
        self._values = values
        self._warnings = field.warnings
        self._summary = f"published {counted(len(field.sensors), 'sensor')} of {values['field']}"
        self.get_logger().info(self._summary)

    def _on_set(self, parameters: Sequence[Parameter]) -> SetParametersResult:
        ours = [each for each in parameters if each.name in _OPTIONS]
        try:
            changes = {
                each.name: checked(_OPTIONS[each.name], each.value, each.name) for each in ours
            }
            if changes:
                self._publish(self._values | changes)
        except InputError as error:
            self.get_logger().error(str(error))
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _diagnose(self) -> None:
        values = {"field": self._values["field"]}
        self._diagnostics.publish(self._summary, values, warnings=self._warnings)


def main(args: Sequence[str] | None = None) -> int:
    return run_node(FieldPublisher, args)
