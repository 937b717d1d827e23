"""Write a world and its bridge configuration."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from wsn_mission_planner.formats.atomic import write_atomically
from wsn_mission_planner.gazebo import ground_files, scenery
from wsn_mission_planner.gazebo.airframe import GRAVITY_M_S2, Airframe
from wsn_mission_planner.gazebo.bridge import bridge_config, model_topic, odometry_topic
from wsn_mission_planner.gazebo.ground import ground_under
from wsn_mission_planner.gazebo.own_world import OwnWorld, read_own_world
from wsn_mission_planner.model import Drone, Field, InputError
from wsn_mission_planner.report import palette
from wsn_mission_planner.simulation.errors import Air, Errors
from wsn_mission_planner.support.resources import resource_path

_MESH_NAME = "sensors.stl"


@dataclass(frozen=True)
class WorldFiles:
    """The world for `gz sim`, and the `config_file` for `ros_gz_bridge`."""

    world: Path
    bridge: Path


def write_world(
    field: Field,
    drones: Sequence[Drone],
    folder: str | os.PathLike[str],
    *,
    own_world: str | os.PathLike[str] | None = None,
    real_time_factor: float = 1.0,
    frame_id: str = "map",
    errors: Errors | None = None,
) -> WorldFiles:
    """Write `mission.sdf` and `bridge.yaml` into a folder, and the files that the world names.

    With `own_world`, the result is a copy of that world plus whatever of ours it lacks. It keeps
    its own ground, window and physics settings, and so its own `real_time_factor`. Of the `errors`,
    the world has the wind.
    """
    errors = errors or Errors()
    _refuse_what_cannot_fly(drones)
    files = WorldFiles(Path(folder, "mission.sdf"), Path(folder, "bridge.yaml"))
    own = None if own_world is None else read_own_world(Path(own_world))
    if own_world is not None and files.world.exists() and files.world.samefile(own_world):
        raise InputError(f"{own_world}: this world would be overwritten; choose another folder")
    if own and own.has_wind and errors.wind_speed:
        raise InputError(f"{own_world} has a wind of its own: set it in that file")
    ground = ground_under(field, drones)
    heightmap = ground_files.heightmap(ground) if ground.hills and own is None else None
    as_mesh = len(field.sensors) > scenery.MAX_NAMED_MARKERS
    text = _render(
        own,
        field=field,
        drones=drones,
        real_time_factor=real_time_factor,
        frame_id=frame_id,
        ground=ground,
        heightmap=heightmap,
        errors=errors,
        wind=Air(errors, "").mean,
        mesh=_MESH_NAME if as_mesh else None,
    )
    if as_mesh:
        write_atomically(Path(folder, _MESH_NAME), scenery.marker_mesh(field.sensors, ground))
    if own is None:
        write_atomically(Path(folder, ground_files.MESH_NAME), ground_files.ground_mesh(ground))
        write_atomically(Path(folder, ground_files.TEXTURE_NAME), ground_files.ground_texture())
    if heightmap:
        write_atomically(Path(folder, ground_files.HEIGHTMAP_NAME), heightmap.png)
    write_atomically(files.world, text)
    write_atomically(
        files.bridge, bridge_config((drone.name for drone in drones), odometry_topic(errors))
    )
    return files


def _refuse_what_cannot_fly(drones: Sequence[Drone]) -> None:
    for drone in drones:
        if drone.altitude_m == 0:
            raise InputError(f"{drone.name} is at altitude 0, where nothing can fly in Gazebo")
        if drone.name == "world":
            raise InputError("Gazebo keeps the name 'world' for itself: rename that drone")


def _render(own: OwnWorld | None, **values: Any) -> str:
    if own is None:
        return _templates().get_template("world.sdf.j2").render(present=(), **values)
    contents = _templates().get_template("mission.sdf.j2")
    return own.with_added(contents.render(present=own.names, **values))


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource_path("gazebo")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters.update(numbers=_numbers, rgb=_rgb, sdf_name=_sdf_name)
    templates.globals.update(
        airframe=Airframe(),
        gravity_m_s2=GRAVITY_M_S2,
        ground_files=ground_files,
        model_topic=model_topic,
        palette=palette,
        scenery=scenery,
    )
    return templates


def _numbers(values: Iterable[float]) -> str:
    return " ".join(f"{value:.12g}" for value in values)


def _rgb(colour: str) -> str:
    return " ".join(f"{part:.4g}" for part in scenery.linear_rgb(colour))


def _sdf_name(text: str) -> str:
    """SDF reads two colons as a step into a nested model."""
    return _sdf_name(text.replace("::", ": :")) if "::" in text else text
