import math

import pytest

from wsn_mission_planner.onboard.radio import SimulatedRadio
from wsn_mission_planner.protocol.messages import Outcome, Phase, RouteSensor, RouteStop

NEAR, FAR = RouteSensor("near", 100, 10, 50, 4.0), RouteSensor("far", 140, 0, 50, 6.3)
STOP = RouteStop("stop", 100.0, 0.0, (NEAR, FAR))


class OnlyFromAbove(SimulatedRadio):
    def poll(self, sensor_id):
        return sensor_id != "far" or math.dist(self.body.position[:2], (140, 0)) < 1


class NeverSure(SimulatedRadio):
    def poll(self, sensor_id):
        return None


@pytest.mark.parametrize("step_s", [0.04, 0.5])
def test_each_sensor_gets_its_share_of_the_hover(bench, step_s):
    flight = bench([STOP], step_s=step_s).fly_until(Phase.READING)
    arrived_s = flight.status.time_s
    for reading, due_s in zip(flight.land().readings, (4.0, 10.3), strict=True):
        assert due_s - 1e-6 <= reading.time_s - arrived_s <= due_s + step_s + 1e-6


def test_time_out_of_range_does_not_count(bench):
    flight = bench([STOP]).fly_until(Phase.READING)
    for _ in range(30):  # a gust holds it 70 m away for 6 s
        flight.body.position = (30.0, 0.0, 30.0)
        flight.step()
    assert flight.read == []
    assert sorted(flight.land().read) == ["far", "near"]


def test_time_without_odometry_does_not_count(bench):
    flight = bench([STOP]).fly_until(Phase.READING).fly_for(30, odometry=False).fly_for(1)
    assert flight.read == []


@pytest.mark.parametrize(("beyond_m", "read_at_x"), [(0.3, 100), (0.7, 150.7)])
def test_the_range_is_stretched_by_the_arrival_tolerance_and_no_more(bench, beyond_m, read_at_x):
    edge = RouteSensor("edge", 150 + beyond_m, 0, 50, 3.0)
    (reading,) = bench([RouteStop("stop", 100.0, 0.0, (edge,))]).land().readings
    assert reading.position[0] == pytest.approx(read_at_x, abs=0.2)


def test_a_sensor_that_does_not_answer_is_tried_from_directly_above(bench):
    radio = OnlyFromAbove()
    flight = bench([STOP], radio=radio)
    radio.body = flight.body
    assert flight.land().read == ["near", "far"]


@pytest.mark.parametrize("radio", [SimulatedRadio({"near", "far"}), NeverSure()])
def test_a_silent_sensor_is_given_up_after_two_retries(bench, radio):
    readings = bench([STOP], radio=radio).land().readings
    assert [each.outcome for each in readings] == [Outcome.NO_ANSWER] * 2
    assert readings[0].reason == "it did not answer in 3 attempts"


def test_a_retry_stays_out_of_the_zone_that_the_sensor_is_in(bench):
    zone = (((120.0, -50.0), (200.0, -50.0), (200.0, 50.0), (120.0, 50.0)),)
    flight = bench([STOP], radio=SimulatedRadio({"far"}), keep_outs=(zone,)).land()
    assert max(x for x, _, _ in flight.positions) == pytest.approx(120, abs=0.1)


def test_a_retry_is_kept_through_a_new_route_that_counts_on_it(bench):
    flight = bench([STOP], radio=SimulatedRadio({"far"}))
    flight.fly_until(Phase.READING).fly_until(Phase.CRUISING)
    assert flight.status.free.busy_with == ("far",)
    flight.send()
    assert flight.land().readings[-1].outcome is Outcome.NO_ANSWER


def test_a_stop_that_is_walled_in_is_reported_and_the_rest_is_flown(bench):
    def square(half_m):
        return tuple(
            (100 + x * half_m, y * half_m) for x, y in [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        )

    flight = bench([STOP, ("b", -50.0, 0.0)], keep_outs=((square(30), square(20)),)).land()
    assert [each.outcome for each in flight.readings] == [Outcome.OUT_OF_RANGE] * 2 + [Outcome.READ]


def test_a_hover_moves_out_of_a_new_drones_column_and_goes_on(bench):
    flight = bench([STOP]).fly_until(Phase.READING).fly_for(1)
    column = (((97.5, -3.0), (103.5, -3.0), (103.5, 3.0), (97.5, 3.0)),)
    flight.send(keep_outs=(column,))
    assert flight.fly_for(4).body.position[0] < 97.6  # the new drone takes 10 s to get this high
    assert flight.land().read == ["near", "far"]
