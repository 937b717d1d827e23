"""`wsn-mission demo --gazebo` in the real Gazebo. `make gazebo-test` runs these, as CI does."""

import json
import math
import os

import pytest

from test.rigs import tracks
from test.rigs.gazebo_flight import demo

pytestmark = pytest.mark.skipif(
    not os.environ.get("WSN_TEST_GAZEBO"), reason="flies in real time: run `make gazebo-test`"
)
SMALL = ["--home=0,0", "--radius=8", "--altitude=6", "--effort=0.05"]


def test_two_drones_take_in_a_new_sensor_read_all_and_land_on_their_pads(tmp_path):
    (field := tmp_path / "my field.csv").write_text('id,x,y\n"barn ""A"" & co",80,0\nmill,-70,30\n')
    with demo(tmp_path, field, "--drones=2", "--add-sensor=late:60,40@5", *SMALL) as flight:
        assert flight.wait_for_exit() == 0, flight.processes.log("launch")

    places = {'barn "A" & co': (80, 0), "mill": (-70, 30), "late": (60, 40)}
    collected = json.loads((tmp_path / "result.json").read_text())["collected"]
    assert sorted(each["sensor"] for each in collected) == sorted(places)
    assert any("late" in stop.sensors for plan in flight.plans for stop in plan.stops)
    for each in collected:  # Gazebo's own odometry shows the drone there, and in the air
        flown = flight.tracks[each["drone"]]
        assert any(
            z > 4 and math.dist((x, y), places[each["sensor"]]) <= 8 for _, x, y, z, _ in flown
        )
    assert math.dist(flight.latest("drone_1")[1:4], (0, 0, 0)) < 2
    assert math.dist(flight.latest("drone_2")[1:4], (8, 0, 0)) < 2
    assert tracks.closest_approach_m(flight.tracks) >= 2
