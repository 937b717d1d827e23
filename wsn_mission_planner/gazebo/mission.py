"""What a flight in Gazebo needs, from a launch or the demo: the world and our own nodes."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from wsn_mission_planner.bringup.node_specs import FilePath, NodeSpec, mission_nodes
from wsn_mission_planner.formats.config import Config
from wsn_mission_planner.formats.fields import load_field
from wsn_mission_planner.gazebo.bridge import TRUE_ODOMETRY, odometry_topic
from wsn_mission_planner.gazebo.ground import ground_under
from wsn_mission_planner.gazebo.scenery import caption_place
from wsn_mission_planner.gazebo.world import WorldFiles, write_world
from wsn_mission_planner.model import Drone, Field, InputError, Settings
from wsn_mission_planner.planning.fleet import build_fleet
from wsn_mission_planner.simulation.errors import Errors


def prepare_mission(
    field_file: FilePath,
    config: Config,
    folder: Path,
    *,
    own_world: FilePath | None = None,
    real_time_factor: float | None = None,
    frame_id: str = "map",
    gui: bool = False,
    follow: str = "",
    errors: Errors | None = None,
    loaded: tuple[Field, Settings] | None = None,
) -> tuple[WorldFiles, list[NodeSpec]]:
    """Write the world, with each drone where the planner will put its pad, and list the nodes.

    `loaded` spares reading the field twice.
    """
    if own_world is not None and real_time_factor is not None:
        raise InputError(f"{own_world} has a pace of its own: set real_time_factor in that file")
    field, settings = loaded or load_field(field_file, config.field_options, config.settings)
    nodes = mission_nodes(field_file, config, simulator=False, loaded=(field, settings))
    names = [node.parameters["drone"] for node in nodes if node.executable == "collector"]
    if follow and follow not in names:
        raise InputError(f"there is no drone {follow!r} to follow, only {', '.join(names)}")
    if field.terrain:  # as the planner will have it, z is 0 on the home's ground
        zero_m = field.terrain.elevation.at(*(settings.home or field.centre))
        field = replace(field, terrain=replace(field.terrain, zero_m=zero_m))
    drones = build_fleet(field, replace(settings, drones=len(names)))  # a deadline sizes the fleet
    pace = 1.0 if real_time_factor is None else real_time_factor
    errors = errors or Errors()
    files = write_world(
        field,
        drones,
        folder,
        own_world=own_world,
        real_time_factor=pace,
        frame_id=frame_id,
        errors=errors,
    )
    if odometry_topic(errors) == TRUE_ODOMETRY:
        drifting = {"drone_names": names, **asdict(errors), "use_sim_time": False}
        nodes.append(NodeSpec("gazebo_drift", "gazebo_drift", drifting))
    if gui:
        view = _view_node(field, drones, errors, has_our_ground=own_world is None)
        nodes.append(view.with_parameters(follow=follow))
    watchdog = NodeSpec("watchdog", "watchdog", {"drone_names": names, "use_sim_time": True})
    return files, [*nodes, watchdog]


def _view_node(
    field: Field, drones: Sequence[Drone], errors: Errors, *, has_our_ground: bool
) -> NodeSpec:
    ground = ground_under(field, drones)
    notes = [f"grid: {ground.square_m:,.0f} m"] if has_our_ground else []
    if errors.wind_speed:
        notes.append(f"wind: {errors.wind_speed:g} m/s from {errors.wind_from:g}°")
    parameters = {
        "drone_names": [drone.name for drone in drones],
        "odometry_topic": odometry_topic(errors),
        "caption_at": list(caption_place(field, ground, drones)),
        "notes": "   ".join(notes),
        "use_sim_time": False,  # it draws while the world is paused too
    }
    return NodeSpec("gazebo_view", "gazebo_view", parameters)
