import pytest

from wsn_mission_planner.bringup.node_specs import launch_config, mission_nodes
from wsn_mission_planner.formats.config import Config
from wsn_mission_planner.model import InputError


@pytest.fixture
def field(tmp_path):
    (path := tmp_path / "field.csv").write_text("id,x,y\na,-900,0\nb,900,0\n")
    return path


def parameters(field, **values):
    return {node.name: node.parameters for node in mission_nodes(field, Config(values))}


def test_a_mixed_fleet_has_a_collector_for_each_name(field):
    nodes = parameters(field, fleet={"slow": {"pad": (1, 2)}, "plain": {}})
    assert nodes["plain_collector"]["drone"] == "plain"
    assert nodes["simulator"]["drone_names"] == nodes["planner"]["fleet_names"] == ["slow", "plain"]
    assert nodes["planner"]["fleet.slow.pad"] == [1.0, 2.0]


def test_a_deadline_decides_how_many_collectors_start(field):
    # One drone needs over 350 s for both sensors, and under 250 s for either.
    nodes = parameters(field, deadline=260, drones=5, effort=0)
    assert nodes["simulator"]["drone_names"] == ["drone_1", "drone_2"]


def test_launch_arguments_override_the_file_unless_they_are_empty(tmp_path):
    (path := tmp_path / "p.yaml").write_text("/**:\n  ros__parameters: {radius: 20, speed: 5}\n")
    settings = launch_config(path, {"radius": "50", "speed": "", "rviz": "true"}).settings
    assert (settings.radius, settings.speed) == (50, 5)


def test_a_missing_field_is_refused_before_anything_starts(tmp_path):
    with pytest.raises(InputError, match=r"nowhere\.csv"):
        mission_nodes(tmp_path / "nowhere.csv", Config())
