"""verify() keeps legs out of zones and columns, and links out of obstacles."""

import pytest

from test.rigs.small_plans import by_hand
from wsn_mission_planner.model import DroneState, PlanError, Zone
from wsn_mission_planner.verification import verify

LONE = {"s": (300, 0)}
STRAIGHT = [("a", [(300, 0, "s")])]


def box(west, south, east, north):
    return (west, south), (east, south), (east, north), (west, north)


def lake(height_m=None):
    return Zone("lake", box(100, -50, 200, 50), height_m=height_m)


def round_at(north_m):
    return [("a", [(0, north_m), (300, north_m), (300, 0, "s"), (300, north_m), (0, north_m)])]


@pytest.mark.parametrize("clearance_m", [0, 10])
def test_a_leg_may_touch_the_clearance_but_not_enter_it(clearance_m):
    options = {"zones": [Zone("far", box(0, 900, 9, 909)), lake()], "clearance": clearance_m}
    verify(by_hand(LONE, round_at(50 + clearance_m), **options))
    with pytest.raises(PlanError, match="zone 'lake'"):
        verify(by_hand(LONE, round_at(49.999 + clearance_m), **options))


def test_there_is_no_way_between_zones_that_touch():
    halves = [Zone("north", box(100, 0, 200, 50)), Zone("south", box(100, -50, 200, 0))]
    with pytest.raises(PlanError, match="into zone"):
        verify(by_hand(LONE, STRAIGHT, zones=halves))


def test_a_hole_is_open_sky():
    ring = Zone("ring", box(-500, -500, 500, 500), holes=[box(-400, -400, 400, 400)])
    verify(by_hand(LONE, STRAIGHT, zones=[ring]))
    with pytest.raises(PlanError, match="into zone"):
        verify(by_hand(LONE, STRAIGHT, zones=[Zone("disc", ring.outline)]))


def test_a_stop_on_a_pad_in_a_zone_is_refused_though_no_leg_has_any_length():
    with pytest.raises(PlanError, match="into zone"):
        verify(by_hand({"s": (0, 0)}, [("a", [(0, 0, "s")])], zones=[Zone("z", box(-5, -5, 5, 5))]))


def test_a_drone_crosses_an_obstacle_only_above_its_height_and_the_clearance():
    verify(by_hand(LONE, STRAIGHT, zones=[lake(24)], clearance=5))
    with pytest.raises(PlanError, match="within 5 m of zone 'lake'"):
        verify(by_hand(LONE, STRAIGHT, zones=[lake(25)], clearance=5))


def test_an_obstacle_blocks_a_link_that_passes_below_its_top():
    def behind_a_wall(height_m, altitude_m=30):
        wall = Zone("wall", box(260, -20, 270, 20), height_m=height_m)  # the line is 10 m up at 270
        drones = {"a": {"altitude_m": altitude_m}}
        return by_hand(LONE, [("a", [(210, 0, "s")])], zones=[wall], drones=drones)

    verify(behind_a_wall(9.99))
    verify(behind_a_wall(None))
    for blocked in (behind_a_wall(10.01), behind_a_wall(50), behind_a_wall(1, altitude_m=0)):
        with pytest.raises(PlanError, match="'wall' blocks the link from stop 'AP1' to sensor 's'"):
            verify(blocked)


def test_a_lower_drone_keeps_clear_of_where_a_higher_one_climbs():
    def beside(pad, altitude_m):
        return by_hand(
            LONE, STRAIGHT, drones={"a": {}, "b": {"pad": pad, "altitude_m": altitude_m}}
        )

    verify(beside((50, 3), 33))
    verify(beside((50, 0), 27))
    verify(beside((5, 0), 33))  # the user put the pads too close for any path to keep the rule
    with pytest.raises(PlanError, match="within 3 m of where b climbs"):
        verify(beside((50, 2.99), 33))


def test_only_a_drone_that_is_caught_in_a_zone_may_leave_it_and_only_by_its_first_leg():
    def homeward(position, *bends):
        states = [DroneState("a", position=position)]
        return by_hand({}, [("a", bends)], zones=[lake()], states=states)

    verify(homeward((120, 0), (100, 0)))
    for plan in (homeward((120, 0), (110, 0)), homeward((250, 0))):
        with pytest.raises(PlanError, match="into zone 'lake'"):
            verify(plan)
