"""What the launch files share: their common arguments, and `bringup`'s nodes as launch actions."""

import difflib
import re
from collections.abc import Iterable
from pathlib import Path

from ament_index_python.packages import get_package_share_path, get_packages_with_prefixes
from launch import LaunchContext
from launch.actions import DeclareLaunchArgument, ExecuteProcess
from launch.logging import get_logger
from launch_ros.actions import Node

from wsn_mission_planner.bringup.bag import record_command
from wsn_mission_planner.bringup.node_specs import PACKAGE, NodeSpec, launch_config
from wsn_mission_planner.formats.config import Config
from wsn_mission_planner.mission.parameters import TOLERANCE_OPTIONS
from wsn_mission_planner.mission.policy import Policy
from wsn_mission_planner.model import FieldOptions, InputError, Settings
from wsn_mission_planner.model.field_options import ZONE_FILES
from wsn_mission_planner.model.options import Option, options_of
from wsn_mission_planner.simulation.lockstep import REAL_TIME_FACTOR
from wsn_mission_planner.support.resources import resource_path

_PLANNERS_OWN = options_of(Policy) | TOLERANCE_OPTIONS
_OPTIONS = options_of(Settings) | options_of(FieldOptions) | _PLANNERS_OWN
_OTHER_ARGUMENTS = (
    "field",
    "params_file",
    "namespace",
    "frame_id",
    "journal",
    "real_time_factor",
    "tf",
    "bag",
)
_NAMESPACE = re.compile(r"/?([A-Za-z_]\w*(/[A-Za-z_]\w*)*)?", re.ASCII)
# A parent launch file's arguments are visible too, so only a name this like ours counts as a typo.
_TYPO_SIMILARITY = 0.8


def common_arguments() -> list[DeclareLaunchArgument]:
    """Declare what every launch file takes, which includes each setting by its own name."""
    return [
        argument("params_file", "", "ROS parameter file. The other arguments override it."),
        argument("namespace", "", "Namespace of all nodes and topics."),
        argument("rviz", "false", "Whether to start RViz."),
        argument(
            "tf",
            "",
            "Whether to publish TF and the drones' model. On in a simulation or with rviz.",
        ),
        argument("bag", "", "New folder in which to record the mission's topics with ros2 bag."),
        argument("frame_id", "", "Frame of the sensors and the paths: map, unless given."),
        argument("journal", "", "File that records the mission. One that exists is resumed."),
        *(argument(name, "", _describe(option)) for name, option in _OPTIONS.items()),
    ]


def mission_arguments() -> list[DeclareLaunchArgument]:
    """Declare what the launch files that fly a simulated mission take, the common ones included."""
    return [
        argument("field", str(resource_path("example_field.csv")), "File of sensors."),
        argument("real_time_factor", "", "Simulated seconds a second: 1, or 0 for flat out."),
        *common_arguments(),
    ]


def argument(name: str, default: str, description: str) -> DeclareLaunchArgument:
    """Declare one launch argument."""
    return DeclareLaunchArgument(name, default_value=default, description=description)


def flag(context: LaunchContext, name: str) -> bool:
    """Return an argument that must be true or false."""
    return bool(Option(False, "", bool).checked(context.launch_configurations[name], name))


def path(context: LaunchContext, name: str) -> str:
    """Return an argument that names a file, or "". After `:=`, a shell does not expand `~`."""
    text = context.launch_configurations[name]
    return str(Path(text).expanduser().absolute()) if text else ""


def real_time_factor(context: LaunchContext) -> float | None:
    """Return the pace that was asked for, within the simulator's limits, or None."""
    text = context.launch_configurations["real_time_factor"]
    return float(REAL_TIME_FACTOR.checked(text, "real_time_factor")) if text else None


def given_config(context: LaunchContext) -> Config:
    """Return the checked settings: the arguments, over the parameter file."""
    given = context.launch_configurations
    ours = [*_OPTIONS, *_OTHER_ARGUMENTS]
    for name in given.keys() - set(ours):
        if close := difflib.get_close_matches(name, ours, n=1, cutoff=_TYPO_SIMILARITY):
            get_logger(PACKAGE).warning(f"{name!r} is not an argument: did you mean {close[0]!r}?")
    # After `:=`, a shell does not expand `~`.
    files = {
        name: re.sub(r"(^|[\[,] *)~/", lambda m: f"{m[1]}{Path.home()}/", given[name])
        for name in ZONE_FILES
    }
    return launch_config(path(context, "params_file"), {**given, **files})


def node_actions(context: LaunchContext, nodes: Iterable[NodeSpec]) -> list[ExecuteProcess]:
    """Return the actions that start these nodes and, as asked for, TF, RViz and a bag."""
    frame = context.launch_configurations["frame_id"]
    framed = {"frame_id": frame} if frame else {}
    own = {"planner": {**_planners_own(context), **framed}, "field_publisher": framed}
    nodes = [node.with_parameters(**own.get(node.name, {})) for node in nodes]
    nodes += [each.with_parameters(**framed) for each in _tf_publisher(context, nodes)]
    simulated = any(node.parameters.get("use_sim_time") for node in nodes)
    namespace = _namespace(context)
    params_file = path(context, "params_file")
    files = [Path(params_file)] if params_file else []
    actions = [
        Node(
            package=PACKAGE,
            executable=node.executable,
            name=node.name,
            namespace=namespace,
            parameters=[*files, dict(node.parameters)] if node.parameters else files,
            output="screen",
        )
        for node in nodes
    ]
    if flag(context, "rviz"):
        actions.append(_rviz(namespace, frame or "map", use_sim_time=simulated))
    if bag := path(context, "bag"):
        command = record_command(bag, namespace or "", use_sim_time=simulated)
        _require("ros2bag", "bag:=")
        actions.insert(0, ExecuteProcess(cmd=command, name="bag", output="screen"))
    return actions


def _tf_publisher(context: LaunchContext, nodes: Iterable[NodeSpec]) -> list[NodeSpec]:
    """Unless asked for, it keeps out of a real system, whose own stack may have these frames."""
    flies_here = [
        node.parameters.get("use_sim_time") for node in nodes if "drone" in node.parameters
    ]
    if context.launch_configurations["tf"]:
        if not flag(context, "tf"):
            return []
        _require("tf2_msgs", "tf:=true")
    elif (
        not (any(flies_here) or flag(context, "rviz"))
        or "tf2_msgs" not in get_packages_with_prefixes()
    ):
        return []
    # The odometry of drones on other machines would have to cross the radio link.
    return [NodeSpec("tf_publisher", "tf_publisher", {"use_odometry": bool(flies_here)})]


def _require(package: str, argument_text: str) -> None:
    if package not in get_packages_with_prefixes():
        raise InputError(f"{argument_text} needs the ROS package {package}, which is not installed")


def _planners_own(context: LaunchContext) -> dict[str, object]:
    """Return those given of the planner's parameters that are not planning settings."""
    given = context.launch_configurations
    own = {
        name: option.checked(given[name], name)
        for name, option in _PLANNERS_OWN.items()
        if given[name]
    }
    return {**own, "journal": path(context, "journal")} if given["journal"] else own


def _namespace(context: LaunchContext) -> str | None:
    namespace: str = context.launch_configurations["namespace"]
    if not _NAMESPACE.fullmatch(namespace) or "__" in namespace:
        raise InputError(f"namespace must be a ROS name such as farm/north, not {namespace!r}")
    return namespace or None


def _rviz(namespace: str | None, frame: str, *, use_sim_time: bool) -> Node:
    _require("rviz2", "rviz:=true")
    return Node(
        package="rviz2",
        executable="rviz2",
        namespace=namespace,
        arguments=[
            "--fixed-frame",
            frame,
            "--display-config",
            str(get_package_share_path(PACKAGE) / "config/mission.rviz"),
        ],
        parameters=[{"use_sim_time": use_sim_time}],
    )


def _describe(option: Option) -> str:
    unit = f" In {option.unit}." if option.unit else ""
    choices = f" One of: {', '.join(option.choices)}." if option.choices else ""
    default = "" if option.default is None else f" Unless given: {option.default}."
    return option.description + unit + choices + default
