"""Find Gazebo Harmonic on this machine, and run its programs apart from our Python environment."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from wsn_mission_planner.model import InputError

# Where `make gazebo` installs conda-forge's build. The stamp is written last.
CHECKOUT_PREFIX = Path(__file__).absolute().parents[2] / ".gazebo"
CHECKOUT_STAMP = CHECKOUT_PREFIX / ".installed"
SIM_VERSION = "8"
HOW_TO_INSTALL = (
    "on Ubuntu with ROS 2 Jazzy, run `sudo apt install ros-jazzy-ros-gz` and source ROS again; "
    "elsewhere, install micromamba and run `make gazebo` in a checkout"
)


@dataclass(frozen=True)
class Gazebo:
    """One installation, known by its `gz` program."""

    program: Path

    @property
    def conda_prefix(self) -> Path | None:
        prefix = self.program.resolve().parents[1]
        return prefix if (prefix / "conda-meta").is_dir() else None

    def sim(self, *arguments: str) -> list[str]:
        """Return the command line of `gz sim`."""
        return self.command(str(self.program), "sim", "--force-version", SIM_VERSION, *arguments)

    def pythons(self) -> list[str]:
        """Return the interpreters that may have Gazebo's bindings, the likeliest first."""
        if prefix := self.conda_prefix:
            return [str(prefix / "bin/python3")]
        return [sys.executable, "/usr/bin/python3"]

    def command(self, *arguments: str) -> list[str]:
        """Return a command line that runs a program in the environment that Gazebo needs.

        Gazebo embeds Python, which would take the virtual environment on the path for its own.
        """
        paths = {name: _outside_our_environment(name) for name in ("PATH", "LD_LIBRARY_PATH")}
        unset = ["VIRTUAL_ENV"]
        if prefix := self.conda_prefix:
            paths["PATH"].insert(0, str(prefix / "bin"))
            unset += ["PYTHONPATH", "PYTHONHOME", "GZ_CONFIG_PATH"]
            paths |= {name: [value] for name, value in conda_variables(prefix).items()}
        return [
            "env",
            *(word for name in unset for word in ("-u", name)),
            *(f"{name}={os.pathsep.join(parts)}" for name, parts in paths.items()),
            *arguments,
        ]

    def is_harmonic(self) -> bool:
        """Whether `gz sim` is there, in the version that ROS 2 Jazzy has."""
        asked = self.command(str(self.program), "sim", "--versions")
        versions = subprocess.run(asked, capture_output=True, text=True).stdout.split()
        return any(version.startswith(f"{SIM_VERSION}.") for version in versions)


def find_gazebo() -> Gazebo:
    """Return the Gazebo that was installed into the checkout, or else the one on the path."""
    if CHECKOUT_STAMP.exists():
        return Gazebo(CHECKOUT_PREFIX / "bin/gz")
    program = shutil.which("gz")
    if program and (gazebo := Gazebo(Path(program))).is_harmonic():
        return gazebo
    raise InputError(f"this needs Gazebo Harmonic (gz-sim {SIM_VERSION}): {HOW_TO_INSTALL}")


def conda_variables(prefix: Path) -> dict[str, str]:
    """Return what activating conda-forge's Gazebo would set, and its window needs."""
    return {
        "CONDA_PREFIX": str(prefix),
        "OGRE2_RESOURCE_PATH": str(prefix / "lib/OGRE-Next"),
        "OGRE_RESOURCE_PATH": str(prefix / "lib/OGRE"),
    }


def ros_gz_bridge() -> Path | None:
    """Return the program of `ros_gz_bridge`, if a sourced workspace has it."""
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    programs = (Path(prefix, "lib/ros_gz_bridge/parameter_bridge") for prefix in prefixes)
    return next(filter(Path.is_file, programs), None)


def _outside_our_environment(name: str) -> list[str]:
    folders = filter(None, os.environ.get(name, "").split(os.pathsep))
    if sys.prefix == sys.base_prefix:
        return list(folders)
    ours = Path(sys.prefix).resolve()
    return [folder for folder in folders if not Path(folder).resolve().is_relative_to(ours)]
