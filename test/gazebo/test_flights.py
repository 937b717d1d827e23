"""`wsn-mission demo --gazebo` in the real Gazebo. `make gazebo-test` runs these, as CI does."""

import json
import math
import os
import queue
import uuid
from contextlib import closing

import pytest

from test.rigs import tracks
from test.rigs.gazebo_flight import PATIENCE_S, demo
from wsn_mission_planner.bringup.processes import NodeProcesses
from wsn_mission_planner.gazebo.installation import find_gazebo
from wsn_mission_planner.gazebo.transport import Transport

pytestmark = pytest.mark.skipif(
    not os.environ.get("WSN_TEST_GAZEBO"), reason="flies in real time: run `make gazebo-test`"
)
SMALL = ["--home=0,0", "--radius=8", "--altitude=6", "--effort=0.05"]
BOX = """<model name="box{}"><pose>{} {} {} 0 0 0</pose>
  <link name="box"><collision name="box">
    <geometry><box><size>2 2 0.2</size></box></geometry>
  </collision></link>
  <plugin filename="gz-sim-odometry-publisher-system" name="gz::sim::systems::OdometryPublisher">
    <dimensions>3</dimensions>
  </plugin>
</model>"""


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


def test_boxes_come_to_rest_on_the_heightmap_at_the_terrains_height(written, slope, monkeypatch):
    monkeypatch.setenv("GZ_IP", "127.0.0.1")
    monkeypatch.setenv("GZ_PARTITION", uuid.uuid4().hex)
    files, _ = written(slope, home=(0, 0))
    places = [(-150, -50), (500, -50), (-150, 350), (203, 147)]
    boxes = "".join(
        BOX.format(n, x, y, slope.terrain.ground.at(x, y) + 1) for n, (x, y) in enumerate(places)
    )
    files.world.write_text(files.world.read_text().replace("</world>", f"{boxes}</world>"))
    gazebo, heard = find_gazebo(), [queue.SimpleQueue() for _ in places]
    with NodeProcesses(files.world.parent) as processes, closing(Transport(gazebo)) as transport:
        processes.run("gazebo", gazebo.sim("-s", "-r", str(files.world)))
        for number, messages in enumerate(heard):
            transport.subscribe(f"/model/box{number}/odometry", "Odometry", messages.put)
        for messages in heard:
            while (odometry := messages.get(timeout=PATIENCE_S))["header"]["stamp"].get(
                "sec", 0
            ) < 3:
                pass
            at = odometry["pose"]["position"]
            assert at["z"] == pytest.approx(
                slope.terrain.ground.at(at["x"], at["y"]) + 0.1, abs=0.1
            )
