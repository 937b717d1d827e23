"""Start the planner alone, for a system that has its own drones.

ros2 launch wsn_mission_planner planner.launch.py drones:=2 radius:=50
"""

from launch import LaunchDescription
from launch.actions import OpaqueFunction

from wsn_mission_planner.bringup.launch_actions import (
    argument,
    common_arguments,
    flag,
    given_config,
    node_actions,
    path,
)
from wsn_mission_planner.bringup.node_specs import planner_nodes
from wsn_mission_planner.formats.fields import load_field


def generate_launch_description():
    return LaunchDescription(
        [
            argument("field", "", "File of sensors. Without one, publish them on `sensors`."),
            argument("use_sim_time", "", "Whether to follow /clock: false, unless given."),
            *common_arguments(),
            OpaqueFunction(function=start_nodes),
        ]
    )


def start_nodes(context):
    field = path(context, "field")
    config = given_config(context)
    if field:  # refuse a bad file now, before any node starts
        load_field(field, config.field_options, config.settings)
    clock = {}
    if context.launch_configurations["use_sim_time"]:
        clock["use_sim_time"] = flag(context, "use_sim_time")
    return node_actions(context, planner_nodes(field, config, **clock))
