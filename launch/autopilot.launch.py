"""Fly a field on ArduCopter or PX4. Nothing arms until a goal is sent to planner/collect.

ros2 launch wsn_mission_planner autopilot.launch.py field:=sensors.csv endurance:=900 \\
    links:="drone_1=udpin:127.0.0.1:14550 drone_2=udpin:127.0.0.1:14560"
"""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction

from wsn_mission_planner.autopilot.preflight.fleet import find_fleet
from wsn_mission_planner.autopilot.preflight.survey import named_links
from wsn_mission_planner.autopilot.signing import read_key
from wsn_mission_planner.bringup.autopilot_nodes import autopilot_nodes
from wsn_mission_planner.bringup.launch_actions import (
    argument,
    common_arguments,
    flag,
    given_config,
    node_actions,
    path,
)
from wsn_mission_planner.model.options import Option

TIMEOUT = Option(60.0, "Wait for each vehicle to be heard and ready.", float, minimum=0.1)


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument("field", description="File of sensors."),
            DeclareLaunchArgument("links", description="DRONE=ADDRESS[@ID], separated by spaces."),
            argument("signing_key", "", "File with the MAVLink 2 signing key."),
            argument(
                "fence", "false", "Whether to replace each vehicle's geofence with the zones."
            ),
            argument("ask", "true", "Whether to wait for a yes before each take-off."),
            argument("timeout", f"{TIMEOUT.default:g}", TIMEOUT.description),
            *common_arguments(),
            OpaqueFunction(function=start_nodes),
        ]
    )


def start_nodes(context):
    given, field, key_file = (
        context.launch_configurations,
        path(context, "field"),
        path(context, "signing_key"),
    )
    fleet = find_fleet(
        field,
        given_config(context),
        named_links(given["links"].split()),
        key=read_key(key_file) if key_file else None,
        timeout_s=TIMEOUT.checked(given["timeout"], "timeout"),
        fence=flag(context, "fence"),
        journal=Path(journal) if (journal := path(context, "journal")) else None,
    )
    fleet.refuse_if_unfit()
    nodes = autopilot_nodes(field, fleet, key_file=key_file, ask=flag(context, "ask"))
    return [*(LogInfo(msg=check.line) for check in fleet.checks), *node_actions(context, nodes)]
