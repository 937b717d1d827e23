"""`make gazebo`'s first step: install conda-forge's Gazebo into the checkout, if there is none."""

import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from wsn_mission_planner.gazebo import installation
from wsn_mission_planner.gazebo.transport import Transport
from wsn_mission_planner.model import InputError

# These bindings talk to gz-sim 8, although it is built on the version before them.
PACKAGES = ("gz-sim8", "gz-transport14-python")
_INSTALLERS = ("micromamba", "mamba", "conda")
_TRIES = 2  # a second try finds most of the download in the installer's cache


def ensure_gazebo(programs: Path) -> None:
    """Install Gazebo unless a usable one is here. Ours gets a `gz` in the folder `programs`."""
    if not installation.CHECKOUT_STAMP.exists():
        (programs / "gz").unlink(missing_ok=True)
        if _can_fly():
            return
        _install(installation.CHECKOUT_PREFIX)
    _write_launcher(programs / "gz", installation.CHECKOUT_PREFIX)


def _can_fly() -> bool:
    try:
        gazebo = installation.find_gazebo()
        if not installation.ros_gz_bridge():
            Transport(gazebo).close()
    except InputError:
        return False
    return True


def _install(prefix: Path) -> None:
    installer = next(filter(None, map(shutil.which, _INSTALLERS)), None)
    if installer is None:
        raise InputError(
            "found no Gazebo Harmonic to fly in, and no micromamba, mamba or conda to install it "
            "with. Install one of those three; or, on Ubuntu with ROS 2 Jazzy, run "
            "`sudo apt install ros-jazzy-ros-gz` and source ROS again"
        )
    print(
        f"Installing Gazebo Harmonic from conda-forge into {prefix} with {Path(installer).name}: "
        "about 0.8 GB to download, 3.2 GB on disk and a few minutes ...",
        file=sys.stderr,
    )
    command = [installer, "create", "--yes", "--quiet", "--prefix", str(prefix)]
    command += ["--override-channels", "--channel", "conda-forge", *PACKAGES]
    for _ in range(_TRIES):
        shutil.rmtree(prefix, ignore_errors=True)  # what an interrupted install left
        if subprocess.run(command, stdout=sys.stderr.fileno()).returncode == 0:
            # With two lists of the same messages, every Gazebo program prints 150 errors.
            (prefix / "share/gz/protos/gz-msgs11.gz_desc").unlink(missing_ok=True)
            installation.CHECKOUT_STAMP.touch()
            return
    raise InputError(f"this command failed: {shlex.join(command)}")


def _write_launcher(path: Path, prefix: Path) -> None:
    """Let `gz` be typed wherever the virtual environment is active."""
    variables = [f"{name}={value}" for name, value in installation.conda_variables(prefix).items()]
    path.write_text(
        "#!/bin/sh\n"
        f'PATH={shlex.quote(str(prefix / "bin"))}:"$PATH"\n'
        f'exec env -u PYTHONPATH -u GZ_CONFIG_PATH {shlex.join(variables)} gz "$@"\n',
        encoding="utf-8",
    )
    path.chmod(0o755)


if __name__ == "__main__":
    try:
        ensure_gazebo(Path(sys.argv[1]))
    except InputError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("interrupted")
