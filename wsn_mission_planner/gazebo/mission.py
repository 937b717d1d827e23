"""What a launch needs to fly a mission in Gazebo: the world's files, and our own nodes."""

from dataclasses import replace
from pathlib import Path

from wsn_mission_planner.bringup.node_specs import FilePath, NodeSpec, mission_nodes
from wsn_mission_planner.formats.config import Config
from wsn_mission_planner.formats.fields import load_field
from wsn_mission_planner.gazebo.world import WorldFiles, write_world
from wsn_mission_planner.model import InputError
from wsn_mission_planner.planning.fleet import build_fleet


def prepare_mission(
    field_file: FilePath,
    config: Config,
    folder: Path,
    *,
    own_world: FilePath | None = None,
    real_time_factor: float | None = None,
    frame_id: str = "map",
) -> tuple[WorldFiles, list[NodeSpec]]:
    """Write the world, with each drone where the planner will put its pad, and list the nodes."""
    if own_world is not None and real_time_factor is not None:
        raise InputError(f"{own_world} has a pace of its own: set real_time_factor in that file")
    nodes = mission_nodes(field_file, config, simulator=False)
    names = [node.parameters["drone"] for node in nodes if node.executable == "collector"]
    field, settings = load_field(field_file, config.field_options, config.settings)
    drones = build_fleet(field, replace(settings, drones=len(names)))  # a deadline sizes the fleet
    pace = 1.0 if real_time_factor is None else real_time_factor
    files = write_world(
        field, drones, folder, own_world=own_world, real_time_factor=pace, frame_id=frame_id
    )
    watchdog = NodeSpec("watchdog", "watchdog", {"drone_names": names, "use_sim_time": True})
    return files, [*nodes, watchdog]
