import pytest

from wsn_mission_planner.gazebo.bridge import bridge_config, read_bridge_config
from wsn_mission_planner.model import InputError


def test_our_bridge_reads_the_file_that_ros_gz_bridge_reads(tmp_path):
    (path := tmp_path / "bridge.yaml").write_text(bridge_config(["scout"]))
    assert [(each.gazebo_name, each.ros_name) for each in read_bridge_config(path)] == [
        ("/clock", "/clock"),
        ("/model/scout/odometry", "scout/odom"),
        ("/model/scout/cmd_vel", "scout/cmd_vel"),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("topic: /clock", "expected a list"),
        (bridge_config(["a"]).replace("Odometry", "Imu"), "entry 2 needs ros_gz_bridge"),
        (bridge_config(["a"]).replace("ROS_TO_GZ", "BIDIRECTIONAL"), "entry 3 needs ros_gz_bridge"),
    ],
)
def test_what_it_cannot_carry_is_refused_by_name(tmp_path, text, cause):
    (path := tmp_path / "bridge.yaml").write_text(text)
    with pytest.raises(InputError, match=f"bridge.yaml: {cause}"):
        read_bridge_config(path)
