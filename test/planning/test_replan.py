"""Replanning keeps what still serves, and starts from where the drones are."""

import random
from dataclasses import replace

import pytest

from test.rigs.fields import SHAPES
from test.rigs.hard_fields import mixed_case
from wsn_mission_planner import DroneState, Field, InputError, Sensor, Settings, Zone, plan, replan

FIELD = SHAPES["uniform"](60, 8)


@pytest.fixture(scope="module", params=["joint", "ilp"])
def first(request):
    return plan(FIELD, Settings(method=request.param, effort=0.3))


def places(planned):
    return {stop.id: (stop.x, stop.y) for stop in planned.stops}


def with_sensors(*sensors):
    by_id = {sensor.id: sensor for sensor in (*FIELD.sensors, *sensors)}
    return replace(FIELD, sensors=tuple(by_id.values()))


def test_nothing_changed_changes_nothing(first):
    again = replan(first)
    assert places(again) == places(first)
    assert [route.path for route in again.routes] == [route.path for route in first.routes]


def test_a_sensor_added_beside_a_stop_joins_it(first):
    stop = max(first.stops, key=lambda stop: (len(stop.sensors) > 1, stop.quality))
    after = replan(first, with_sensors(Sensor("new", stop.x + 20, stop.y)))
    assert places(after) == places(first)
    assert set(after.stops_by_id[stop.id].sensors) == {*stop.sensors, "new"}


def test_a_sensor_added_far_away_gets_a_stop_with_a_new_id(first):
    after = replan(first, with_sensors(Sensor("new", 700, 900)))
    (added,) = (stop for stop in after.stops if stop.id not in places(first))
    assert added.sensors == ("new",)
    assert places(first).items() <= places(after).items()


def test_a_moved_sensor_is_read_where_it_now_is(first):
    moved = replace(FIELD.sensors[0], x=700.0, y=-400.0)
    after = replan(first, with_sensors(moved))
    (stop,) = (stop for stop in after.stops if moved.id in stop.sensors)
    assert stop.y <= -300


def test_collected_sensors_are_left_out_and_drones_go_on_from_where_they_are(first):
    route = first.routes[0]
    done = first.stops_by_id[route.stops[0]]
    state = DroneState(route.drone, position=(done.x, done.y), ready_in_s=4)
    after = replan(first, collected=done.sensors, states=[state])
    assert set(after.sensors_by_id) == set(first.sensors_by_id) - set(done.sensors)
    (onward,) = after.routes_of(route.drone)
    assert (onward.airborne, onward.start_s, onward.path[0]) == (True, 4, (done.x, done.y))


def test_a_larger_fleet_shares_out_the_same_stops_from_the_same_pads(first):
    after = replan(first, settings=replace(first.settings, drones=5))
    assert places(after) == places(first)
    assert after.drones[:3] == first.drones
    assert len(after.routes) == 5
    assert after.makespan_s < 0.85 * first.makespan_s


def test_a_removed_drone_in_the_air_gets_no_route_and_its_pad_stays_clear(first):
    state = DroneState("drone_3", position=(100, 100))
    after = replan(first, settings=replace(first.settings, drones=2), states=[state])
    assert places(after) == places(first)
    assert after.drones == first.drones
    assert not after.routes_of("drone_3")


def test_reoptimise_places_the_stops_afresh():
    first = plan(FIELD, Settings(effort=0.1))
    after = replan(first, settings=replace(first.settings, drones=6, reoptimise=True))
    assert set(places(after).values()) != set(places(first).values())
    assert after.saving > 0


def test_a_new_default_range_reaches_the_sensors_that_had_the_old_one(first):
    after = replan(first, settings=replace(first.settings, radius=50))
    assert {sensor.range_m for sensor in after.field.sensors} == {50}


def test_with_everything_read_the_drones_in_the_air_fly_home(first):
    state = DroneState("drone_2", position=(100, 100))
    after = replan(first, collected=first.sensors_by_id, states=[state])
    (home,) = after.routes
    assert (home.drone, home.stops, home.path[-1]) == ("drone_2", (), first.drones[1].pad)


def test_without_a_drone_every_sensor_is_unserved_until_one_returns(first):
    gone = [DroneState(drone.name, available=False) for drone in first.drones]
    stranded = replan(first, states=gone)
    assert {entry.reason for entry in stranded.unserved} == {"no drone is available"}
    assert len(stranded.unserved) == 60
    assert not replan(stranded, states=gone[1:]).unserved


def test_a_drone_caught_in_a_new_zone_leaves_by_the_nearest_edge(first):
    zone = Zone("fire", [(50, 50), (250, 50), (250, 250), (50, 250)])
    state = DroneState("drone_1", position=(240, 150))
    after = replan(first, replace(FIELD, zones=(zone,)), states=[state])
    assert after.routes_of("drone_1")[0].path[1] == pytest.approx((250, 150), abs=0.01)


def test_a_drone_walled_in_by_a_new_zone_is_named(first):
    hole = [(100, 100), (200, 100), (200, 200), (100, 200)]
    zone = Zone("ring", [(50, 50), (250, 50), (250, 250), (50, 250)], (hole,))
    state = DroneState("drone_1", position=(150, 150))
    with pytest.raises(InputError, match="leave drone_1 no way back"):
        replan(first, replace(FIELD, zones=(zone,)), states=[state])


@pytest.mark.parametrize("seed", range(15))
def test_a_replan_in_mid_flight_serves_whoever_a_fresh_plan_would(seed):
    field, settings = mixed_case(seed)
    first, rng = plan(field, settings), random.Random(seed)
    states = [
        DroneState(
            route.drone,
            position=rng.choice(route.path),
            flown_s=rng.random() * route.duration_s,
            available=rng.random() < 0.8,
        )
        for route in {route.drone: route for route in first.routes}.values()
    ]
    now = {"collected": [s.id for s in field.sensors if rng.random() < 0.3], "states": states}
    kept = replan(first, **now)
    fresh = replan(first, settings=replace(settings, reoptimise=True), **now)
    assert kept.unserved == fresh.unserved


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def test_a_drone_in_a_corridor_just_wide_enough_flies_on_through_it():
    walls = [Zone("north", box(500, 51, 2500, 52)), Zone("south", box(500, -52, 2500, -51))]
    settings = Settings(home=(0, 0), drones=1, clearance=50, effort=0.05)
    first = plan(Field([Sensor("a", 3000, 0, range_m=0)], walls), settings)
    after = replan(first, states=[DroneState("drone_1", position=(1500, 0))])
    assert after.distance_m == pytest.approx(4500)


def test_under_a_deadline_a_listed_spare_steps_in():
    settings = Settings(home=(0, 0), fleet={"a": {}, "b": {}, "c": {}}, deadline=3600, effort=0.05)
    first = plan(Field([Sensor("x", 500, 0)]), settings)
    out = [DroneState("a", available=False)]
    after = replan(replan(first, settings=settings, states=out), settings=settings, states=out)
    assert [len(first.drones), len(after.drones)] == [1, 2]
    assert [route.drone for route in after.routes] == ["b"]


def test_sensors_beyond_the_battery_do_not_make_every_replan_a_new_mission():
    far = [Sensor(f"far{number}", 1e4, 500 * number) for number in range(3)]
    first = plan(Field([Sensor("a", 300, 0), *far]), Settings(home=(0, 0), endurance=300))
    stages = set()
    assert replan(first, progress=lambda stage, _: stages.add(stage)).stops == first.stops
    assert "optimising" not in stages


def test_a_stop_that_was_poor_from_the_start_stays():
    field = Field([Sensor("a", 410, 0), Sensor("b", 590, 0)])
    first = plan(field, Settings(home=(0, 0)), placement=lambda *_: [[500, 0]])
    assert places(replan(first)) == {"AP1": (500, 0)}


@pytest.mark.parametrize("change", [{"altitude": 90}, {"fleet": {"drone_1": {"altitude": 90}}}])
def test_a_drone_in_the_air_cannot_be_given_another_level(first, change):
    state = DroneState("drone_1", position=(400, 0))
    with pytest.raises(InputError, match="drone_1 is in the air"):
        replan(first, settings=replace(first.settings, **change), states=[state])


def test_text_is_not_taken_for_a_list_or_a_truth(first):
    with pytest.raises(InputError, match="collected must be a list"):
        replan(first, collected="S1")
    with pytest.raises(InputError, match="True or False"):
        DroneState("drone_1", available="false")
