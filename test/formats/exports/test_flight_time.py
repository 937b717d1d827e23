"""An export says how long an autopilot takes for a plan that was not made for it."""

import re

from wsn_mission_planner import Field, Origin, Sensor, Settings, export, plan

FIELD = Field([Sensor("a", 450, 0, range_m=5)], origin=Origin(47, 8))


def warnings(tmp_path, caplog, file_format, **settings):
    made = plan(FIELD, Settings(drones=1, home=(0, 0), effort=0, **settings))
    caplog.clear()
    export(made, file_format, tmp_path)
    return "\n".join(caplog.messages)


def test_it_gives_each_autopilots_time(tmp_path, caplog):
    text = warnings(tmp_path, caplog, "qgc")
    # Measured on ArduCopter: 19.7 s up, 33.6 s down and 7.2 s a halt, besides 100 s of cruise.
    (time_s,) = re.findall(r"ArduPilot, where drone_1_sortie_1 takes (\d+) s", text)
    assert abs(int(time_s) - (19.7 + 33.6 + 2 * 7.2 + 100 + 3)) < 8
    assert "--autopilot px4" in text
    assert "battery" not in text


def test_it_warns_when_that_breaks_a_limit(tmp_path, caplog):
    text = warnings(tmp_path, caplog, "waypoints", endurance=150)
    assert re.search(r"on ArduPilot the battery will not last: .* over its endurance of 150", text)
    text = warnings(tmp_path, caplog, "qgc", battery=11, cruise_power=200, hover_power=200)
    assert re.search(r"on PX4 the battery will not last: .* usable battery of 8.8 Wh", text)


def test_a_plan_for_the_autopilot_needs_no_such_warning(tmp_path, caplog):
    assert "--autopilot" not in warnings(tmp_path, caplog, "qgc", autopilot="px4", endurance=300)
    assert "--autopilot" in warnings(tmp_path, caplog, "waypoints", autopilot="px4")
