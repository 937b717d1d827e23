"""Reading in flight, on routes written by hand: 400 m east, 200 m north and home."""

import math

import pytest

from test.rigs.fields import uniform
from test.rigs.plan_flights import fly_plan
from wsn_mission_planner.model import InputError, Settings, Waypoint
from wsn_mission_planner.onboard.radio import SimulatedRadio
from wsn_mission_planner.planning import plan
from wsn_mission_planner.protocol.messages import Outcome, Phase, RouteSensor, RouteStop, Sortie
from wsn_mission_planner.simulation.errors import REALISTIC

CORNERS = [(0, 0), (200, 0), (400, 0), (400, 200), (0, 0)]
REACH_M = 50.0


def passed(name, x, need_s=3.0, rates=(1.0, 1.0)):
    """Return a stop on the first leg, whose sensor lies 30 m beside it: in reach for 80 m."""
    window = {"from_m": x - 40.0, "until_m": x + 40.0}
    sensor = RouteSensor(name, x, -30.0, REACH_M, need_s, need_s=need_s, rates=rates, **window)
    return RouteStop(name, x, 0.0, (sensor,), along_m=x, fly_through=True)


def flying(bench, *stops, hold_s=0.0, **options):
    flight = bench(**options)
    waypoints = [Waypoint(x, y, 30.0, 9.0, hold_s * (x == 200)) for x, y in CORNERS]
    flight.send(sorties=(Sortie(stops, waypoints=tuple(waypoints)),))
    return flight


def slowest_m_s(flight, from_x, to_x):
    return min(
        velocity[0]
        for (x, y, _), velocity in zip(flight.positions, flight.velocities, strict=True)
        if from_x < x < to_x and abs(y) < 5 and velocity[0] > -1
    )


def seconds_in_reach_before(flight, reading, x):
    places = flight.positions[: round(reading.time_s / flight.step_s) + 1]
    return flight.step_s * sum(math.dist(at[:2], (x, -30)) <= REACH_M + 0.5 for at in places)


class SlowRadio(SimulatedRadio):
    """Answers some seconds after it is first asked, and only if the drone is still in reach."""

    def __init__(self, seconds):
        super().__init__()
        self.seconds, self.starts = seconds, []

    def start(self, sensor_id):
        self.starts.append(sensor_id)
        self.asked_s = None

    def poll(self, sensor_id):
        self.asked_s = self.asked_s or self.flight.time_s
        return True if self.flight.time_s - self.asked_s >= self.seconds else None


@pytest.mark.parametrize("step_s", [0.05, 0.5])
def test_sensors_are_read_one_at_a_time_without_slowing(bench, step_s):
    flight = flying(bench, passed("a", 100), passed("b", 110), passed("c", 300), step_s=step_s)
    first, second, _ = flight.land().readings
    assert flight.read == ["a", "b", "c"]
    assert slowest_m_s(flight, 50, 350) > 8.9
    assert first.position[0] == pytest.approx(60 + 27, abs=1 + 9 * step_s)
    assert second.time_s - first.time_s == pytest.approx(3, abs=step_s + 1e-6)


def test_a_weak_link_needs_longer_in_reach(bench):
    flight = flying(bench, passed("a", 100, rates=(0.5, 0.5))).land()
    assert 6 <= seconds_in_reach_before(flight, flight.readings[0], 100) < 6.8


@pytest.mark.parametrize("needs_s", [[12.0], [60.0], [5.0, 5.0, 5.0]])
def test_it_slows_rather_than_lose_a_sensor(bench, needs_s):
    stops = [passed(f"s{number}", 100, need_s) for number, need_s in enumerate(needs_s)]
    flight = flying(bench, *stops).land()
    assert len(flight.read) == len(stops)
    assert all(120 < each.position[0] < 140.7 for each in flight.readings[-1:])
    assert seconds_in_reach_before(flight, flight.readings[-1], 100) >= sum(needs_s) - 0.3
    assert Phase.HOLDING not in flight.phases


def test_it_holds_where_the_plan_does_and_no_longer_than_it_must(bench):
    flight = flying(bench, passed("logger", 200, 30.0), hold_s=100.0).land()
    (reading,) = flight.readings
    assert reading.position[0] == pytest.approx(200, abs=0.5)
    assert flight.time_s < flying(bench, passed("a", 200)).land().time_s + 30


def test_a_hold_for_a_sensor_that_is_already_read_is_left_out(bench):
    flight = flying(bench, passed("a", 100), passed("b", 300), hold_s=100.0)
    assert flight.land().time_s < flying(bench, passed("a", 100)).land().time_s + 6


def test_it_waits_for_a_slow_radio(bench):
    radio = SlowRadio(8.0)
    flight = radio.flight = flying(bench, passed("a", 100), passed("b", 300, 8.0), radio=radio)
    assert flight.land().read == radio.starts == ["a", "b"]
    assert all(abs(each.position[1]) < 0.5 for each in flight.readings)


def test_a_silent_sensor_is_tried_from_above_and_the_rest_is_read_in_passing(bench):
    radio = SimulatedRadio({"a"})
    silent, other = flying(bench, passed("a", 100), passed("b", 300), radio=radio).land().readings
    assert (silent.outcome, silent.reason) == (Outcome.NO_ANSWER, "it did not answer in 3 attempts")
    assert silent.position[:2] == pytest.approx((100, -30), abs=0.5)
    assert other.outcome is Outcome.READ


def test_a_new_route_waits_for_the_reading_under_way(bench):
    flight = flying(bench, passed("a", 100, 6.0), passed("b", 300)).fly_until(Phase.READING)
    assert flight.status.free.busy_with == ("a",)
    free = flight.status.free.position
    flight.send([("c", 0.0, 100.0)])
    assert flight.land().read == ["a", "c"]
    assert max(x for x, _, _ in flight.positions) == pytest.approx(free[0], abs=9)


def test_time_without_odometry_breaks_the_window(bench):
    flight = flying(bench, passed("a", 100, 6.0)).fly_until(Phase.READING).fly_for(1)
    blind_until_s = flight.fly_for(10, odometry=False).time_s
    (reading,) = flight.land().readings
    assert reading.outcome is Outcome.READ
    assert reading.time_s >= blind_until_s + 6


def test_it_reads_in_passing_with_realistic_errors(bench):
    stops = [passed(f"s{x}", x, 4.0) for x in range(60, 380, 40)]
    flight = flying(bench, *stops, errors=REALISTIC).land()
    assert flight.read == [stop.id for stop in stops]
    assert slowest_m_s(flight, 50, 350) > 7.5


def test_a_stop_that_is_off_its_waypoints_is_refused(bench):
    with pytest.raises(InputError, match="along_m"):
        flying(bench, passed("a", 500))


@pytest.mark.parametrize("errors", [None, REALISTIC], ids=["exact", "realistic"])
@pytest.mark.parametrize("settings", [{}, {"sensor_time": 25, "connect_time": 1}], ids=str)
def test_a_plan_that_reads_in_flight_is_flown_in_its_time(settings, errors):
    options = Settings(drones=1, read_in_flight=True, effort=0.02, landing_height=12, **settings)
    made = plan(uniform(15, 3), options)
    flight = fly_plan(made, errors=errors)
    assert made.reads_in_flight
    assert len(flight.readings) == 15
    assert not flight.unread
    assert abs(flight.sorties[0].over_percent) < 5
