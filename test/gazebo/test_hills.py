"""A world on terrain."""

import xml.etree.ElementTree as ET

import numpy as np
import pytest

from wsn_mission_planner.bringup.node_specs import launch_config
from wsn_mission_planner.cli.main import main
from wsn_mission_planner.formats.plan_file import read_plan
from wsn_mission_planner.gazebo.mission import prepare_mission
from wsn_mission_planner.support.resources import resource_path

HILLS = resource_path("hills")


def place(element):
    return [float(word) for word in element.findtext("pose").split()[:3]]


def test_drones_sensors_and_obstacles_stand_on_the_slope(world_of, slope):
    world = world_of(slope, home=(0, 0))
    assert place(world.find("model[@name='drone_2']")) == pytest.approx([8, 0, 1.6])
    assert place(world.find(".//visual[@name='1 top']")) == pytest.approx([400, 50, 75.5])
    mast = world.find(".//visual[@name='1 mast']")
    assert place(mast)[2] == pytest.approx(60)
    assert place(mast)[2] + float(mast.findtext(".//height")) == pytest.approx(70 + 42)


def test_the_ground_that_is_seen_is_the_slope_and_buries_no_pad(written, slope):
    files, _ = written(slope, home=(0, 0))
    ground = ET.parse(files.world).find("world/model[@name='wsn-ground']")
    lines = (files.world.parent / "ground.obj").read_text().splitlines()
    corners = np.array([line.split()[1:] for line in lines if line.startswith("v ")], dtype=float)
    x, y, z = (corners + place(ground) + place(ground.find(".//visual"))).T
    assert np.isfinite(z).all()
    away = (np.hypot(x, y) > 40) & (x <= 550)
    assert z[away] == pytest.approx((0.2 * x - 0.1 * y)[away], abs=0.01)
    assert z[(abs(x) <= 10) & (abs(y) <= 10)].max() < 0


def test_the_launch_puts_the_drones_at_the_heights_that_the_plan_has(tmp_path, capsys):
    given = {"terrain": str(HILLS / "elevation.tif"), "effort": "0.05"}
    flags = [f"--{name}={text}" for name, text in given.items()]
    assert main(["plan", str(HILLS / "sensors.csv"), "--json", *flags]) == 0
    (tmp_path / "plan.json").write_text(capsys.readouterr().out)
    files, _ = prepare_mission(HILLS / "sensors.csv", launch_config("", given), tmp_path)
    for drone in read_plan(tmp_path / "plan.json").drones:
        model = ET.parse(files.world).find(f"world/model[@name='{drone.name}']")
        assert place(model) == pytest.approx([*drone.pad, drone.pad_z_m], abs=1e-3)
