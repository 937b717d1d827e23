import pytest

from wsn_mission_planner.model import Field, Sensor, Settings, Zone
from wsn_mission_planner.planning import plan
from wsn_mission_planner.protocol.routes import drone_route

WALL = Zone("wall", ((80, -60), (120, -60), (120, 40), (80, 40)))


def route_for(sensors, zones=(), drone=0, **settings):
    made = plan(
        Field(sensors, zones), Settings(**{"drones": 1, "home": (0, 0), **settings}, effort=0)
    )
    return made, drone_route(made, made.drones[drone], 7, asked_revisions={"a": 5})


def test_the_bends_of_the_plan_reach_the_route():
    _, route = route_for([Sensor("a", 200, 0)], [WALL], method="direct", altitude=0)
    (sortie,) = route.sorties
    out = [pytest.approx(corner, abs=0.05) for corner in [(80, 40), (120, 40)]]
    assert list(sortie.stops[0].bends) == out
    assert list(sortie.bends_home) == out[::-1]
    assert len(route.keep_outs) == 1
    assert (route.revision, route.sensors[0].asked_revision) == (7, 5)


def test_the_hover_with_its_extra_is_shared_by_reading_time():
    sensors = [Sensor("a", 300, 0, read_time_s=2), Sensor("b", 395, 0, read_time_s=6)]
    made, route = route_for(sensors, method="ilp")
    (stop,) = made.stops
    assert stop.extra_hover_s > 0
    shares = {sensor.id: sensor.hover_s / stop.hover_s for sensor in route.sensors}
    assert shares == pytest.approx({"a": 0.25, "b": 0.75})


def test_the_reach_allows_for_the_slant_and_the_position_error():
    _, route = route_for([Sensor("a", 300, 0, 50)], altitude=30, slant_range=True, position_error=5)
    assert route.sensors[0].reach_m == pytest.approx(40 - 5)


def test_each_battery_is_a_sortie():
    _, route = route_for(
        [Sensor("a", 300, 0), Sensor("b", -300, 0)], method="direct", endurance=100
    )
    assert [len(sortie.stops) for sortie in route.sorties] == [1, 1]


@pytest.mark.parametrize(("drone", "columns"), [(0, 2), (2, 0)])
def test_a_drone_keeps_out_of_the_columns_of_those_above_it(drone, columns):
    assert len(route_for([Sensor("a", 300, 0)], drones=3, drone=drone)[1].keep_outs) == columns
