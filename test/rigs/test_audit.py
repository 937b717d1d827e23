"""The benchmarks' audit finds faults, so that its silence means something."""

import json
from dataclasses import replace

import pytest

from test.rigs.audit import Audit
from test.rigs.small_plans import by_hand
from wsn_mission_planner.formats.plan_file import plan_to_json
from wsn_mission_planner.model import Field, Sensor, Zone

ACROSS = [(100, -50), (200, -50), (200, 50), (100, 50)]
BETWEEN = [(270, -9), (280, -9), (280, 9), (270, 9)]


@pytest.mark.parametrize(
    ("zones", "asked", "fault"),
    [
        ([], {}, None),
        ([Zone("lake", ACROSS)], {}, "is barred"),
        ([Zone("wall", BETWEEN, height_m=25)], {}, "cannot be read"),
        ([Zone("pond", BETWEEN)], {"clearance": 21}, "is barred"),
        ([], {"position_error": 51}, "cannot be read"),
        ([], {"endurance": 60}, "over its limit"),
        ([], {"battery": 4, "cruise_power": 200, "hover_power": 200}, "over its limit"),
        ([], {"speed": 9}, "duration is misstated"),
        ([], {"radius": 90}, "hover of AP1 is misstated"),
    ],
)
def test_it_holds_a_plan_to_what_was_asked(zones, asked, fault):
    plan = by_hand({"s": (300, 0)}, [("a", [(250, 0, "s")])], speed=10)
    field, settings = Field([Sensor("s", 300, 0)], zones), replace(plan.settings, fleet=(), **asked)
    faults = Audit(field, settings, json.loads(plan_to_json(plan))).faults()
    assert fault in " ".join(faults) if fault else not faults
