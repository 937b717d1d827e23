"""`wsn-mission demo --gazebo`: its flags, and Gazebo's server, window and bridge."""

import functools
import os
import sys
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from wsn_mission_planner.bringup.node_specs import NodeSpec
from wsn_mission_planner.bringup.processes import NodeProcesses
from wsn_mission_planner.formats.config import Config
from wsn_mission_planner.gazebo.installation import find_gazebo, ros_gz_bridge
from wsn_mission_planner.gazebo.mission import prepare_mission
from wsn_mission_planner.model import Field, InputError, Settings
from wsn_mission_planner.simulation.errors import Errors

WINDOW = "gazebo_window"
_WAYS_OFF_THE_MACHINE = ("GZ_RELAY", "IGN_RELAY")


class GazeboFlight:
    """Call `prepare`, and then `start` before any node is started."""

    def __init__(self, *, gui: bool | None, follow: str | None, world: Path | None) -> None:
        has_display = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
        self._gui = has_display if gui is None else gui
        if self._gui and not has_display:
            raise InputError("--gui needs a display, and DISPLAY is not set")
        if follow and not self._gui:
            raise InputError("--follow needs Gazebo's window, and so a display")
        self._follow, self._world = follow or "", world

    def prepare(
        self,
        field_file: Path,
        config: Config,
        folder: Path,
        real_time_factor: float | None,
        errors: Errors,
        loaded: tuple[Field, Settings],
    ) -> list[NodeSpec]:
        """Write the world into a folder, and return the mission's nodes."""
        self._files, nodes = prepare_mission(
            field_file,
            config,
            folder,
            own_world=self._world,
            real_time_factor=real_time_factor,
            gui=self._gui,
            follow=self._follow,
            errors=errors,
            loaded=loaded,
        )
        return nodes

    def start(self, processes: NodeProcesses) -> None:
        """Start Gazebo on loopback, in a partition of its own, and a bridge to it."""
        gazebo = find_gazebo()
        for name in _WAYS_OFF_THE_MACHINE:
            processes.environment.pop(name, None)
        processes.environment |= {"GZ_IP": "127.0.0.1", "GZ_PARTITION": uuid.uuid4().hex}
        # As two programs: `gz sim` with both ends in a Ruby traceback when it is told to stop.
        processes.run("gazebo", gazebo.sim("-s", "-r", str(self._files.world)))
        if self._gui:
            processes.run(WINDOW, gazebo.sim("-g"))
        topics = str(self._files.bridge)
        if program := ros_gz_bridge():
            command = [str(program), "--ros-args", "-p", f"config_file:={topics}"]
            processes.run("gazebo_bridge", command)
        else:
            processes.start(NodeSpec("gazebo_bridge", "gazebo_bridge", {"config_file": topics}))


def gazebo_flags(callback: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command `--gazebo` and the flags that go with it, as one argument `gazebo`."""

    @click.option("--gazebo", is_flag=True, help="Fly in Gazebo Harmonic, with rotor physics.")
    @click.option(
        "--gui/--no-gui",
        default=None,
        help="Open Gazebo's window. [default: where there is a display]",
    )
    @click.option("--follow", metavar="DRONE", help="Have Gazebo's camera follow this drone.")
    @click.option(
        "--world",
        metavar="SDF",
        type=click.Path(path_type=Path),
        help="A Gazebo world of your own, to a copy of which the mission is added.",
    )
    @functools.wraps(callback)
    def with_gazebo(gazebo: bool, **arguments: Any) -> Any:
        own = {name: arguments.pop(name) for name in ("gui", "follow", "world")}
        for name, value in own.items():
            if value and not gazebo:
                raise InputError(f"--{name} needs --gazebo")
        return callback(gazebo=GazeboFlight(**own) if gazebo else None, **arguments)

    return with_gazebo


def keep_window_open(processes: NodeProcesses) -> None:
    """Let a user at a terminal look at the finished mission for as long as they like."""
    if WINDOW in processes.running and sys.stdin.isatty() and sys.stdout.isatty():
        click.echo("Close Gazebo's window, or press Ctrl-C, to end.", err=True)
        try:
            processes.running[WINDOW].wait()
        except KeyboardInterrupt:
            click.echo(err=True)
