"""Plan a field and fly it in the built-in simulator.

ros2 launch wsn_mission_planner mission.launch.py field:=sensors.csv drones:=2 rviz:=true
"""

from launch import LaunchDescription
from launch.actions import OpaqueFunction

from wsn_mission_planner.bringup.launch_actions import (
    given_config,
    mission_arguments,
    node_actions,
    path,
    real_time_factor,
)
from wsn_mission_planner.bringup.node_specs import mission_nodes


def generate_launch_description():
    return LaunchDescription([*mission_arguments(), OpaqueFunction(function=start_nodes)])


def start_nodes(context):
    nodes = mission_nodes(
        path(context, "field"), given_config(context), real_time_factor=real_time_factor(context)
    )
    return node_actions(context, nodes)
