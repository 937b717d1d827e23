"""The world, the bridge and the nodes of one launch belong together."""

import xml.etree.ElementTree as ET

import pytest

from wsn_mission_planner.bringup.node_specs import launch_config
from wsn_mission_planner.cli.main import main
from wsn_mission_planner.formats.plan_file import read_plan
from wsn_mission_planner.gazebo.mission import prepare_mission
from wsn_mission_planner.model import InputError
from wsn_mission_planner.simulation.conditions import Conditions
from wsn_mission_planner.support.resources import resource_path

FIELD = str(resource_path("example_field.csv"))


def pads(world):
    return {
        model.get("name"): tuple(map(float, model.findtext("pose").split()[:2]))
        for model in ET.parse(world).iter("model")
        if model.find("plugin") is not None
    }


@pytest.mark.parametrize("arguments", [{"drones": "4", "home": "-5,7"}, {"deadline": "200"}])
def test_the_launch_and_the_command_write_the_same_world(tmp_path, capsys, arguments):
    arguments = {"effort": "0.05", **arguments}
    flags = [f"--{name}={text}" for name, text in arguments.items()]
    assert main(["plan", FIELD, "--json", *flags]) == 0
    (tmp_path / "plan.json").write_text(capsys.readouterr().out)
    assert main(["world", str(tmp_path / "plan.json"), "--out", str(tmp_path / "by hand")]) == 0
    world, bridge = capsys.readouterr().out.splitlines()

    files, nodes = prepare_mission(FIELD, launch_config("", arguments), tmp_path)

    assert (tmp_path / world).read_text() == files.world.read_text()
    assert (tmp_path / bridge).read_text() == files.bridge.read_text()
    drones = read_plan(tmp_path / "plan.json").drones
    assert pads(world) == {drone.name: pytest.approx(drone.pad) for drone in drones}
    assert nodes[-1].parameters["drone_names"] == [drone.name for drone in drones]


def test_every_node_is_on_simulated_time_and_none_is_the_built_in_simulator(tmp_path):
    _, nodes = prepare_mission(FIELD, launch_config("", {"drones": "2"}), tmp_path)
    programs = sorted(node.executable for node in nodes)
    assert programs == ["collector", "collector", "field_publisher", "planner", "watchdog"]
    assert all(node.parameters["use_sim_time"] for node in nodes)


def test_the_pace_goes_into_our_world_and_is_refused_for_the_users(tmp_path):
    config = launch_config("", {})
    files, _ = prepare_mission(FIELD, config, tmp_path, real_time_factor=2.5)
    assert ET.parse(files.world).findtext("world/physics/real_time_factor") == "2.5"
    with pytest.raises(InputError, match="set real_time_factor in that file"):
        prepare_mission(FIELD, config, tmp_path / "b", own_world=files.world, real_time_factor=2)


def test_odometry_is_in_the_missions_frame(tmp_path):
    files, _ = prepare_mission(FIELD, launch_config("", {}), tmp_path, frame_id="orchard")
    assert [frame.text for frame in ET.parse(files.world).iter("odom_frame")] == ["orchard"] * 3


def test_a_wind_from_the_north_blows_south_and_a_drift_comes_between_gazebo_and_odom(tmp_path):
    errors = Conditions(actual_wind="5,0", drift=1.5).errors(planned_wind=(9, 90))
    files, nodes = prepare_mission(FIELD, launch_config("", {}), tmp_path, errors=errors)
    wind = ET.parse(files.world).findtext("world/wind/linear_velocity")
    assert [float(part) for part in wind.split()] == pytest.approx([0, -5, 0])
    assert "drone_1/true_odom" in files.bridge.read_text()
    (drift,) = (node for node in nodes if node.executable == "gazebo_drift")
    assert drift.parameters["position_error"] == 1.5
    with pytest.raises(InputError, match="has a wind of its own"):
        prepare_mission(
            FIELD, launch_config("", {}), tmp_path / "b", own_world=files.world, errors=errors
        )


def test_the_command_names_a_missing_plan_and_writes_nothing(tmp_path, capsys):
    assert main(["world", str(tmp_path / "gone.json"), "--out", str(tmp_path / "out")]) == 2
    assert "gone.json" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
