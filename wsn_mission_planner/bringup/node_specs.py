"""Which nodes make a mission, and their parameters: shared by the demo and the launch files."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wsn_mission_planner.formats.config import Config, read_config
from wsn_mission_planner.formats.fields import load_field
from wsn_mission_planner.model import Field, FieldOptions, Settings
from wsn_mission_planner.model.field_options import PLANNER_OPTIONS, ZONE_FILES
from wsn_mission_planner.model.options import options_of, several

PACKAGE = "wsn_mission_planner"
FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class NodeSpec:
    """One process. Its `parameters` are flat, of ROS's types, and override the user's file."""

    executable: str
    name: str
    parameters: Mapping[str, Any]

    def with_parameters(self, **parameters: Any) -> "NodeSpec":
        """Return the same node with some parameters added or replaced."""
        return replace(self, parameters={**self.parameters, **parameters})


def launch_config(params_file: FilePath, arguments: Mapping[str, str]) -> Config:
    """Lay launch arguments over a parameter file, and check them. Empty text means not given."""
    from_file = read_config(params_file) if params_file else Config()
    options = options_of(Settings) | options_of(FieldOptions)
    given = {
        name: options[name].checked(text, name)
        for name, text in arguments.items()
        if name in options and text
    }
    return Config({**from_file.values, **given}, from_file.path)


def planner_nodes(field: FilePath | None, config: Config, **common: Any) -> list[NodeSpec]:
    """Return the planner and, for a file, its publisher. `common` goes to both."""
    reading = _given(config.field_options, config)
    planning = _given(config.settings, config) | _fleet(config.settings)
    planning |= {name: reading[name] for name in ("origin", "crs") if name in reading}
    planning |= {name: reading.pop(name) for name in PLANNER_OPTIONS if name in reading}
    for given, names in ((planning, ZONE_FILES), (reading, ("already_read",))):
        for name in given.keys() & names:
            paths = [str(Path(path).absolute()) for path in several(given[name])]
            given[name] = paths if paths[1:] else paths[0]
    if "terrain" in planning:
        from wsn_mission_planner.formats.terrain.tiles import absolute

        planning["terrain"] = absolute(planning["terrain"])
    nodes = [NodeSpec("planner", "planner", {**planning, **common})]
    if field:
        publishing = {"field": str(Path(field).absolute()), **reading, **common}
        nodes.append(NodeSpec("field_publisher", "field_publisher", publishing))
    return nodes


def mission_nodes(
    field: FilePath,
    config: Config,
    *,
    simulator: bool = True,
    real_time_factor: float | None = None,
    loaded: tuple[Field, Settings] | None = None,
) -> list[NodeSpec]:
    """Return every node of a mission on simulated time; without `simulator`, for another one.

    Bad input is refused here, before any process starts. `loaded` spares reading the field twice.
    """
    config = _with_fleet_sized(
        config, *loaded or load_field(field, config.field_options, config.settings)
    )
    names = drone_names(config.settings)
    nodes = planner_nodes(field, config, use_sim_time=True)
    nodes += [collector_node(name, use_sim_time=True) for name in names]
    if simulator:
        pace = {} if real_time_factor is None else {"real_time_factor": float(real_time_factor)}
        nodes.append(NodeSpec("simulator", "simulator", {"drone_names": names, **pace}))
    return nodes


def collector_node(drone: str, **parameters: Any) -> NodeSpec:
    """Return the collector of one drone."""
    return NodeSpec("collector", f"{drone}_collector", {"drone": drone, **parameters})


def drone_names(settings: Settings) -> list[str]:
    """Return the names of the drones, which are part of their topics' names."""
    numbered = [f"drone_{number}" for number in range(1, settings.drones + 1)]
    return [drone.name for drone in settings.fleet] or numbered


def _with_fleet_sized(config: Config, field: Field, settings: Settings) -> Config:
    """Settle a deadline's number of drones now, because each one needs a process."""
    if settings.deadline is None or settings.fleet:
        return config
    from wsn_mission_planner.planning import plan

    return replace(config, values={**config.values, "drones": len(plan(field, settings).drones)})


def _given(options: Settings | FieldOptions, config: Config) -> dict[str, Any]:
    return {name: value for name, value in _flat(options).items() if name in config.values}


def _fleet(settings: Settings) -> dict[str, Any]:
    options = {
        f"fleet.{drone.name}.{name}": value
        for drone in settings.fleet
        for name, value in _flat(drone).items()
    }
    return {"fleet_names": drone_names(settings), **options} if settings.fleet else {}


def _flat(options: Any) -> dict[str, Any]:
    values = {name: getattr(options, name) for name in options_of(options)}
    return {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in values.items()
        if value is not None
    }
