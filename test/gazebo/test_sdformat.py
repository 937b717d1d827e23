"""The world, as sdformat's own parser reads it."""

import os
import shutil
import subprocess
import xml.etree.ElementTree as ET

import pytest

from wsn_mission_planner.model import Field, Sensor
from wsn_mission_planner.simulation.errors import REALISTIC


@pytest.fixture(scope="module")
def sdf():
    """Run `gz sdf` or `ign sdf`. Both can print errors and exit 0, so return all they print."""
    for tool in filter(shutil.which, ("gz", "ign")):

        def run(*arguments, tool=tool):
            done = subprocess.run([tool, "sdf", *arguments], capture_output=True, text=True)
            lines = (done.stdout + done.stderr).splitlines()
            return "\n".join(line for line in lines if "backward.so not found" not in line)

        if "--check" in run("--help"):
            return run
    missing = "needs sdformat's parser: apt install ignition-tools libsdformat-dev"
    return pytest.fail(missing) if os.environ.get("CI") else pytest.skip(missing)


def test_a_world_with_awkward_names_zones_and_ten_drones_is_valid(sdf, written):
    files, _ = written(drones=10, errors=REALISTIC)
    assert sdf("--check", files.world) == "Valid."


def test_a_world_with_a_mesh_of_sensors_is_valid(sdf, written):
    files, _ = written(Field([Sensor(str(n), n, 0) for n in range(2001)]))
    assert sdf("--check", files.world) == "Valid."


def test_a_world_on_hills_is_valid(sdf, written, slope):
    assert sdf("--check", written(slope)[0].world) == "Valid."


def test_the_parser_does_refuse_a_broken_world(sdf, written):
    files, _ = written()
    files.world.write_text(files.world.read_text().replace(">base_link</parent", ">hull</parent"))
    assert "Error" in sdf("--check", files.world)


def test_every_element_is_one_that_the_specification_has(sdf, written):
    """The parser passes a misspelt element in silence, so compare with its own description."""
    files, _ = written(errors=REALISTIC)
    description = sdf("--describe", "1.9")
    known = set(paths(description))
    assert "sdf/world/model/link/visual/geometry/polyline/point" in known
    assert set(used(ET.parse(files.world).getroot(), "sdf")) - known == set()


def paths(description):
    """Yield the path of each element. The description is not quite XML, but is indented."""
    open_elements = []
    for line in description.splitlines():
        if line.lstrip().startswith("<element name ='"):
            open_elements[(len(line) - len(line.lstrip())) // 2 :] = [line.split("'")[1]]
            yield "/".join(open_elements)


def used(element, path):
    yield path
    if element.tag != "plugin":  # what a plugin holds is its own affair
        for child in element:
            yield from used(child, f"{path}/{child.tag}")
