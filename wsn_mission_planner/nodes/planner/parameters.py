"""The planner's parameters: declared, checked when set, and kept equal to what it plans with."""

import difflib
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.node import Node
from rclpy.parameter import Parameter

from wsn_mission_planner.formats.config import LOOKALIKE_PARAMETERS
from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.policy import Policy
from wsn_mission_planner.mission.replanning.replan_queue import Edit
from wsn_mission_planner.model import DroneSpec, InputError
from wsn_mission_planner.model.options import Option, options_of
from wsn_mission_planner.nodes.common.parameters import (
    FRAME_ID,
    checked,
    declare_options,
    describe,
    to_ros,
)

_FIXED = {
    "frame_id": FRAME_ID,
    "journal": Option(None, "SQLite file in which to record the mission, and to resume from.", str),
}
_FLEET_NAMES = Option(
    None, "The drones, in order. Default: those with a parameter fleet.NAME.OPTION.", str
)
_POLICY = options_of(Policy)
_TYPO_SIMILARITY = 0.8
_OF_RCLPY = ("use_sim_time", "start_type_description_service")


class PlannerParameters:
    """`mission`, `policy`, `frame_id` and `journal` are the values at the start."""

    def __init__(self, node: Node) -> None:
        self._node = node
        given = _undeclare_overrides(node)
        fixed = declare_options(node, _FIXED, read_only=True)
        self.frame_id: str = fixed["frame_id"].lstrip("/")
        self.journal: str | None = fixed["journal"]
        self.policy = Policy(**declare_options(node, _POLICY))
        self.mission = declare_options(node, flat.OPTIONS)
        names = node.declare_parameter(flat.FLEET_NAMES, "", describe(_FLEET_NAMES))
        self.mission[flat.FLEET_NAMES] = names.value
        for name, value in given.items():
            if name.split(".")[0] == "fleet":
                self.mission[name] = value
            elif not node.has_parameter(name) and name not in LOOKALIKE_PARAMETERS:
                self._warn_of_typo(name)
        self._shown: flat.Parameters | None = None
        self._is_showing = False

    def connect(self, coordinator: Coordinator, change: Callable[[Edit], None]) -> None:
        """From now on, pass every change to the coordinator, or refuse it with the reason."""

        def on_set(parameters: Sequence[Parameter]) -> SetParametersResult:
            try:
                if not self._is_showing:
                    self._take(parameters, coordinator, change)
            except InputError as error:
                return SetParametersResult(successful=False, reason=str(error))
            return SetParametersResult(successful=True)

        self.show(coordinator.queue.wanted.parameters)
        self._node.add_on_set_parameters_callback(on_set)

    def show(self, parameters: flat.Parameters) -> None:
        """Give the ROS parameters the values that the service or the journal has set."""
        if parameters is self._shown:
            return
        options = {**flat.OPTIONS, flat.FLEET_NAMES: _FLEET_NAMES}
        settings = flat.to_settings(parameters)
        for drone in settings.fleet:
            own = options_of(DroneSpec).items()
            options |= {f"{flat.FLEET_PREFIX}{drone.name}.{name}": option for name, option in own}
        for name in [*parameters, *(self._shown or ())]:
            options[name] = flat.option_for(name) or _FLEET_NAMES
        self._shown, self._is_showing = parameters, True
        try:
            for name, option in options.items():
                default = getattr(settings, name) if option.follows_autopilot else option.default
                self._show(name, option, to_ros(parameters.get(name, default)))
        finally:
            self._is_showing = False

    def _show(self, name: str, option: Option, value: Any) -> None:
        node = self._node
        if not node.has_parameter(name):
            node.declare_parameter(name, value, describe(option), ignore_override=True)
        elif not node.describe_parameter(name).description:  # it was set before it was declared
            node.set_descriptor(
                name, describe(option), Parameter(name, value=value).get_parameter_value()
            )
        elif node.get_parameter(name).value != value:
            node.set_parameters([Parameter(name, value=value)])

    def _take(
        self,
        parameters: Sequence[Parameter],
        coordinator: Coordinator,
        change: Callable[[Edit], None],
    ) -> None:
        policy, mission = {}, {}
        for parameter in parameters:
            name, value = parameter.name, parameter.value
            if name in _POLICY:
                policy[name] = checked(_POLICY[name], value, name)
            elif flat.is_known(name) or not self._node.has_parameter(name):
                mission[name] = value
        if mission:
            change(lambda inputs: inputs.with_parameters(mission))
        coordinator.set_policy(replace(coordinator.policy, **policy))

    def _warn_of_typo(self, name: str) -> None:
        known = [*flat.OPTIONS, *_POLICY, *_FIXED]
        if close := difflib.get_close_matches(name, known, n=1, cutoff=_TYPO_SIMILARITY):
            self._node.get_logger().warning(
                f"{name!r} is not a parameter: did you mean {close[0]!r}?"
            )


def _undeclare_overrides(node: Node) -> dict[str, Any]:
    """Return what the user gave. rclpy has declared it without descriptions, so that is undone."""
    given = {name: each.value for name, each in node.get_parameters_by_prefix("").items()}
    for name in given.keys() - _OF_RCLPY:
        if not node.describe_parameter(name).read_only:
            node.undeclare_parameter(name)
    return given
