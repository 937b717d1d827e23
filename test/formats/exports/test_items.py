import pytest

from wsn_mission_planner.formats.exports.items import MissionPoint, items_by_point
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.model import Origin


@pytest.fixture
def items(metres):
    """Return speeds as numbers, and waypoints as east, height, hold and acceptance radius."""

    def of(*points):
        points = [MissionPoint(x, 0, *rest) for x, *rest in points]
        groups = items_by_point(LocalFrame(Origin(47, 8)), points, takes_off=True, lands=True)
        return [
            item.params[1]
            if item.command == 178
            else (metres(*item.place)[0], item.altitude_m, *item.params[:2])
            for group in groups[1:-1]
            for item in group
        ]

    return of


def test_each_waypoint_has_its_height_and_only_a_stop_has_a_tight_radius(items):
    flown = items((0, 30, 9), (100, 45, 9), (200, -12, 9, 2.1), (0, 30, 9))
    assert flown == [9, (100, 45, 0, 0), (200, -12, 3, 1), (0, 30, 0, 0)]


def test_slowing_down_begins_early_and_speeding_up_does_not(items):
    flown = items((0, 30, 9), (100, 40, 9), (150, 40, 3), (300, 40, 9))
    assert flown == [
        9,
        (73.6, 37.36, 0, 0),
        3,
        (100, 40, 0, 0),
        (150, 40, 0, 0),
        9,
        (300, 40, 0, 0),
    ]
