from dataclasses import replace

import pytest
import shapely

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


@pytest.mark.parametrize(("south_m", "warned"), [(899, False), (901, True)])
def test_a_far_first_waypoint(survey, warnings, south_m, warned):
    route = replace(survey.routes[0], path=((0, 0), (0, -south_m), (0, 0)), stops=(), track=())
    assert ("900 m away" in warnings(routes=(route,))) == warned


def test_zones_without_clearance(survey, warnings):
    assert "--clearance 5" in warnings(settings=replace(survey.settings, clearance=0))


def test_a_geofence_with_many_corners(survey, warnings):
    pond = Zone("Pond", shapely.Point(500, 500).buffer(20, quad_segs=20).exterior.coords)
    assert "over 70 corners" in warnings(field=replace(survey.field, zones=(pond,)))


def test_a_level_above_the_legal_ceiling(survey, warnings):
    text = warnings(drones=with_heavy(survey, altitude_m=121, endurance_s=None))
    assert "heavy_sortie_1, heavy_sortie_2: the flight level is above 120 m" in text


def test_a_pad_left_at_the_centre_of_the_field(survey, warnings):
    assert "--home LAT,LON" in warnings(drones=with_heavy(survey, pad=survey.field.centre))


def test_unserved_sensors(survey, warnings):
    assert "leaves 1 of its sensors unserved" in warnings(unserved=survey.unserved)
