"""The campaign's watch notices each mishap, when the collector is made to have it."""

from dataclasses import replace

import pytest

from test.rigs.mission_rig import Rig
from test.rigs.safety_watch import SafetyWatch
from wsn_mission_planner.model import Field, Sensor, Zone
from wsn_mission_planner.onboard.battery import Gauge
from wsn_mission_planner.onboard.follower import Follower
from wsn_mission_planner.onboard.ground_contact import Contact
from wsn_mission_planner.onboard.steering import Steering
from wsn_mission_planner.onboard.velocity_control import VelocityControl
from wsn_mission_planner.onboard.ways import Ways

WALL = Zone("wall", ((80, -60), (120, -60), (120, 40), (80, 40)))
ON_ROUTE = Follower.on_route


def always_released(self, route):
    ON_ROUTE(self, replace(route, released=True))


def straight_home(self, start, _):
    return self.level.waypoints([start, (0.0, 0.0)])


@pytest.mark.parametrize(
    ("mishap", "owner", "name", "fault"),
    [
        ("touched down hard", Steering, "sink_rate", lambda *_: 2.0),
        (
            "landed in the air",
            VelocityControl,
            "land",
            lambda self, _: self._contact.become(Contact.PARKED),
        ),
        ("took off unreleased", Follower, "on_route", always_released),
        ("entered a zone", Ways, "home", straight_home),
        ("forced down", Gauge, "used", property(lambda self: 0.99 * (self.flown_s > 20))),
    ],
)
def test_it_notices(monkeypatch, mishap, owner, name, fault):
    monkeypatch.setattr(owner, name, fault)
    field = Field([Sensor("a", 300, 0)], [WALL])
    rig = Rig(field, drones=1, home="0,0", method="direct", endurance=125, clearance=2)
    watch = SafetyWatch(rig)
    if mishap == "took off unreleased":
        rig.coordinator.recall()
    assert rig.run_until(lambda: mishap in watch.mishaps, 200)
