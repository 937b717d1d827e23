import math
from dataclasses import replace

import pytest

from wsn_mission_planner.formats.exports.folder import export
from wsn_mission_planner.model import Zone


@pytest.fixture
def warnings(survey, tmp_path, caplog):
    def of(**changes):
        export(replace(survey, **{"unserved": (), **changes}), "qgc", tmp_path)
        return "\n".join(text for text in caplog.messages if "--autopilot" not in text)

    return of


def with_heavy(plan, **changes):
    return (replace(plan.drones[0], **changes), *plan.drones[1:])


def test_an_ordinary_plan_has_no_warning(warnings):
    assert warnings() == ""


@pytest.mark.parametrize(("bends", "warned"), [(496, False), (497, True)])
def test_more_items_than_px4_holds(survey, warnings, bends, warned):
    path = ((0, 0), *((0, -1 - n) for n in range(bends)), (0, 0))
    text = warnings(routes=(replace(survey.routes[0], path=path, stops=(), track=()),))
    assert ("heavy_sortie_1: over the 500 items" in text) == warned


def test_the_plans_own_warnings_are_repeated(warnings):
    assert warnings(warnings=("100% of it is hilly",)) == "100% of it is hilly"


def test_waypoints_files_are_said_not_to_suit_px4(survey, tmp_path, caplog):
    export(survey, "waypoints", tmp_path)
    assert "PX4 rejects their home row" in caplog.text


def test_zones_without_clearance(survey, warnings):
    text = warnings(settings=replace(survey.settings, clearance=0))
    assert ("--clearance 5" in text, "do not fly with it" in text) == (True, True)


@pytest.mark.parametrize(("corners", "warned"), [(69, False), (70, True)])
def test_a_geofence_with_more_corners_than_arducopter_holds(survey, warnings, corners, warned):
    turns = [2 * math.pi * n / corners for n in range(corners)]
    pond = Zone("Pond", [(-60 + 20 * math.cos(a), -60 + 20 * math.sin(a)) for a in turns])
    assert ("over 69 corners" in warnings(field=replace(survey.field, zones=(pond,)))) == warned


def test_a_level_above_the_legal_ceiling(survey, warnings):
    text = warnings(drones=with_heavy(survey, altitude_m=121, endurance_s=None))
    assert "heavy_sortie_1, heavy_sortie_2: the flight level is above 120 m" in text


def test_a_pad_left_at_the_centre_of_the_field(survey, warnings):
    assert "--home LAT,LON" in warnings(drones=with_heavy(survey, pad=survey.field.centre))


def test_unserved_sensors(survey, warnings):
    assert "leaves 1 of its sensors unserved" in warnings(unserved=survey.unserved)
