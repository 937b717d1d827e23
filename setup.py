"""Build the package for pip, with the same CMake project that colcon builds."""

import os
import shutil
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).absolute().parent
PACKAGE = "wsn_mission_planner"
PYTHON = f"python{sysconfig.get_python_version()}"
ROS_IS_SOURCED = bool(os.environ.get("ROS_DISTRO"))


def requirements(name: str) -> list[str]:
    lines = (ROOT / "requirements" / f"{name}.txt").read_text().splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def extras() -> dict[str, list[str]]:
    files = (ROOT / "requirements").glob("extra-*.txt")
    each = {file.stem.removeprefix("extra-"): requirements(file.stem) for file in sorted(files)}
    return {**each, "all": [library for libraries in each.values() for library in libraries]}


def ros_environment() -> dict[str, str]:
    """Lead CMake and the generators to ROS, which pip's isolated build hides from them."""
    if ROS_IS_SOURCED:
        prefixes = [Path(prefix) for prefix in os.environ["AMENT_PREFIX_PATH"].split(os.pathsep)]
    else:
        prefixes = [Path(find_spec("ament_package").origin).parents[4]]
    packages = [prefix / "lib" / PYTHON / "site-packages" for prefix in prefixes]
    packages += [prefix / "local/lib" / PYTHON / "dist-packages" for prefix in prefixes]
    return {
        **os.environ,
        "AMENT_PREFIX_PATH": os.pathsep.join(map(str, prefixes)),
        "CMAKE_PREFIX_PATH": os.pathsep.join(map(str, prefixes)),
        "PYTHONPATH": os.pathsep.join(filter(None, [os.getenv("PYTHONPATH"), *map(str, packages)])),
    }


class BuildWithCMake(build_ext):
    """Install into a staging prefix; ship its package as ours, and its lib/ and share/ as data."""

    def run(self) -> None:
        if self.editable_mode:
            sys.exit("For an editable install, run `make setup`: it builds one in .venv.")
        work = Path(self.build_temp).absolute()
        shutil.rmtree(work, ignore_errors=True)  # it would remember an earlier build environment
        stage = work / "stage"
        self._cmake(
            *("-S", ROOT, "-B", work, "-G", "Ninja", "-Wno-dev", "-DBUILD_TESTING=OFF"),
            f"-DCMAKE_INSTALL_PREFIX={stage}",
            f"-DPython3_EXECUTABLE={sys.executable}",
            f"-DPYTHON_INSTALL_DIR=lib/{PYTHON}/site-packages",
            "-DWSN_FOR_PYTHON_ENVIRONMENT=ON",
        )
        self._cmake("--build", work, "--target", "install")
        self._ship(stage)

    def _cmake(self, *arguments: object) -> None:
        subprocess.run(["cmake", *map(str, arguments)], env=ros_environment(), check=True)

    def _ship(self, stage: Path) -> None:
        python = stage / "lib" / PYTHON
        package = Path(self.build_lib, PACKAGE)
        shutil.rmtree(package, ignore_errors=True)
        shutil.copytree(
            python / "site-packages" / PACKAGE,
            package,
            ignore=shutil.ignore_patterns("__pycache__", "*.c"),
        )
        for start_up_file in python.glob("site-packages/*.pth"):
            shutil.copy(start_up_file, self.build_lib)
        shutil.rmtree(python)
        self.distribution.data_files[:] = [
            (str(file.parent.relative_to(stage)), [os.path.relpath(file, ROOT)])
            for file in sorted([*stage.glob("lib/**/*"), *stage.glob("share/**/*")])
            if file.is_file()
        ]


ros_to_run = requirements("ros-sourced" if ROS_IS_SOURCED else "ros-run")
ros_to_build = [] if ROS_IS_SOURCED else ros_to_run + requirements("ros-build")

setup(
    version=ElementTree.parse(ROOT / "package.xml").findtext("version"),
    setup_requires=requirements("build") + ros_to_build,
    install_requires=requirements("library") + ros_to_run,
    extras_require=extras(),
    packages=[],
    ext_modules=[Extension(PACKAGE, sources=[])],  # makes the wheel one for this platform
    data_files=[("share", [])],  # filled by the build; without an entry, none are installed
    cmdclass={"build_ext": BuildWithCMake},
)
