"""Which topics a launch records."""

import re

import pytest

from wsn_mission_planner.bringup.bag import record_command


@pytest.mark.parametrize(("namespace", "prefix"), [("", "/"), ("/farm/north", "/farm/north/")])
def test_a_bag_holds_the_missions_topics_and_no_others(tmp_path, namespace, prefix):
    command = record_command(str(tmp_path / "new"), namespace, use_sim_time=False)
    ours = ["plan", "sensors", "sensors/gate/fix", "scout/odom", "drone_12/route", "collected"]
    wanted = ["/tf", "/clock", *(prefix + name for name in ours)]
    others = ["/other/farm/plan", f"{prefix}scout/camera/image", f"{prefix}planners"]
    pattern = command[command.index("--regex") + 1]
    assert [topic for topic in wanted + others if re.search(pattern, topic)] == wanted
