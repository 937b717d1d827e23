"""Plan a field and fly it in Gazebo Harmonic.

ros2 launch wsn_mission_planner gazebo.launch.py field:=sensors.csv drones:=3
"""

import shlex
import shutil
from pathlib import Path

from ament_index_python.packages import get_package_share_path, get_packages_with_prefixes
from launch import LaunchDescription
from launch.actions import GroupAction, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.logging import get_logger, launch_config
from launch_ros.actions import Node

from wsn_mission_planner.bringup.launch_actions import (
    argument,
    flag,
    given_config,
    mission_arguments,
    node_actions,
    path,
    real_time_factor,
)
from wsn_mission_planner.bringup.node_specs import PACKAGE
from wsn_mission_planner.gazebo.mission import prepare_mission
from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.options import options_of
from wsn_mission_planner.simulation.conditions import Conditions

CONDITIONS = options_of(Conditions)


def generate_launch_description():
    return LaunchDescription(
        [
            argument("gui", "true", "Whether to open Gazebo's window."),
            argument("follow", "", "The drone that the camera follows."),
            argument("world", "", "SDF world of your own, to which the drones are added."),
            *(argument(name, "", each.description) for name, each in CONDITIONS.items()),
            *mission_arguments(),
            OpaqueFunction(function=start_mission),
        ]
    )


def start_mission(context):
    require_gazebo()
    config = given_config(context)
    files, nodes = prepare_mission(
        path(context, "field"),
        config,
        Path(launch_config.log_dir),
        own_world=path(context, "world") or None,
        real_time_factor=real_time_factor(context),
        frame_id=context.launch_configurations["frame_id"] or "map",
        gui=flag(context, "gui"),
        follow=context.launch_configurations["follow"],
        errors=conditions(context).errors(config.settings.wind),
    )
    get_logger(PACKAGE).info(f"the world is {files.world}")
    ours = node_actions(context, nodes)
    # As two programs: `gz sim` with both ends in a Ruby traceback when it is told to stop.
    window = [gazebo("-g")] if flag(context, "gui") else []
    return [gazebo("-s", "-r", str(files.world)), *window, bridge(files.bridge, context), *ours]


def conditions(context):
    given = context.launch_configurations
    return Conditions(**{name: given[name] for name in CONDITIONS if given[name]})


def require_gazebo():
    packages = get_packages_with_prefixes()
    if not ({"ros_gz_sim", "ros_gz_bridge"} <= packages.keys() and shutil.which("gz")):
        raise InputError(
            "this needs Gazebo Harmonic and ros_gz: sudo apt install ros-jazzy-ros-gz, "
            "then source ROS again"
        )


def gazebo(*gz_args):
    source = get_package_share_path("ros_gz_sim") / "launch/gz_sim.launch.py"
    arguments = {
        "gz_args": shlex.join(gz_args),
        "on_exit_shutdown": "true",
    }
    include = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(source)), launch_arguments=arguments.items()
    )
    # ros_gz_sim starts Gazebo from a shell, which would take the signal to stop and leave it on.
    return GroupAction([include], launch_configurations={"launch-prefix": "exec"})


def bridge(config_file, context):
    return Node(
        package="ros_gz_bridge",
        executable="parameter_bridge",
        name="gazebo_bridge",
        namespace=context.launch_configurations["namespace"] or None,
        parameters=[{"config_file": str(config_file), "use_sim_time": True}],
        output="screen",
        on_exit=Shutdown(),  # without it, no command reaches a drone, not even the one to stop
    )
