"""The command that records a mission in a bag."""

from pathlib import Path

from wsn_mission_planner.model import InputError

_GLOBAL_TOPICS = "clock|diagnostics|rosout|tf|tf_static"
_MISSION_TOPICS = (
    "sensors|sensor_poses|sensor_updates|sensor_fixes|sensors/[^/]+/fix|plan|progress|markers|"
    "collected|terrain|robot_description|planner/busy|"
    "[^/]+/(path|route|receipt|status|odom|landed|battery|cmd_vel)"
)


def record_command(folder: str, namespace: str, *, use_sim_time: bool) -> list[str]:
    """Return `ros2 bag record` for a mission's own topics, those of later drones included."""
    if Path(folder).exists():
        raise InputError(f"bag: {folder} exists already: name a new folder")
    prefix = f"/{namespace.strip('/')}/".replace("//", "/")
    topics = f"^(/({_GLOBAL_TOPICS})|{prefix}({_MISSION_TOPICS}))$"
    clock = ["--use-sim-time"] if use_sim_time else []
    return ["ros2", "bag", "record", "--output", folder, "--regex", topics, *clock]
