"""Readings in flight, on a plan made by hand: out along the x axis, and back."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from test.rigs.in_flight_audit import rate
from wsn_mission_planner import plan, verify
from wsn_mission_planner.flight_model.flight import fly
from wsn_mission_planner.model import (
    Field,
    PlanError,
    ReadingWindow,
    Sensor,
    Settings,
    Stop,
    Waypoint,
    Zone,
)

SETTINGS = Settings(read_in_flight=True, altitude=0, drones=1, home=(0, 0), effort=0.01)
SENSORS = (Sensor("a", 300, 40, 100, 3, 0), Sensor("b", 400, -40, 100, 3, 0))


def at_s(x_m):
    """It reaches 9 m/s after 3 s and 13.5 m."""
    return 1.5 + x_m / 9


@pytest.fixture(scope="module")
def made():
    """Return a function that makes the plan, from the stretch of x on which each sensor is read."""
    shell = plan(Field(SENSORS), SETTINGS)
    path = ((0, 0), (600, 0), (0, 0))
    flight = fly(shell.drones[0], [Waypoint(*point, 0, 9) for point in path])

    def make(a=(280, 320), b=(380, 420), zones=(), **settings):
        stops, readings = [], []
        for sensor, (first_m, last_m) in zip(SENSORS, (a, b), strict=True):
            mean_m = quad(lambda x, s=sensor: np.hypot(x - s.x, s.y), first_m, last_m)[0]
            quality, window_s = 1 - 0.007 * mean_m / (last_m - first_m), (last_m - first_m) / 9
            extra_s = max(0, window_s - 3 - settings.get("connect_time", 0))
            stops.append(Stop(sensor.id, first_m, 0, (sensor.id,), quality, extra_s, window_s))
            readings.append(ReadingWindow(sensor.id, at_s(first_m), at_s(last_m)))
        route = replace(
            shell.routes[0],
            stops=("a", "b"),
            path=path,
            distance_m=1200,
            duration_s=flight.duration_s,
            waypoints=flight.waypoints,
            track=flight.track,
            readings=tuple(readings),
        )
        field, changed = replace(shell.field, zones=zones), replace(shell.settings, **settings)
        return replace(shell, field=field, settings=changed, stops=tuple(stops), routes=(route,))

    return make


def test_a_window_is_held_to_the_integral_of_the_link(made):
    def gain_s(half_m):
        return quad(lambda x: rate(np.hypot(x, 40) / 100), -half_m, half_m)[0] / 9

    assert gain_s(14.5) < 2.99 < 3 < gain_s(14.7)
    verify(made(a=(285.3, 314.7)))
    with pytest.raises(PlanError, match=f"'a' gets {gain_s(14.5):.3f}"):
        verify(made(a=(285.5, 314.5)))


def mast(height_m, x_m=305):
    return (Zone("mast", [(x_m, 20), (x_m + 0.1, 20), (x_m, 20.1)], height_m=height_m),)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"a": (280, 385)}, "'b' overlaps another"),
        ({"a": (200, 320)}, "'a' is out of range"),
        ({"a": (225, 275)}, "'a' gets 2."),  # in range, but at first below min_quality
        ({"a": (215, 245), "min_quality": 0.6}, "'a' is read below min_quality"),
        ({"connect_time": 2}, "of the 5 s that it needs"),
        ({"reading_margin": 2}, "of the 5 s that it needs"),
        ({"zones": mast(5)}, "'a' is behind obstacle 'mast'"),
        ({"read_in_flight": False}, "do not name its stops"),
    ],
)
def test_a_reading_that_would_fail_is_refused(made, changes, fault):
    with pytest.raises(PlanError, match=fault):
        verify(made(**changes))


def test_an_obstacle_beside_the_swept_link_is_harmless(made):
    verify(made(zones=mast(5, x_m=311)))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"quality": 0.9}, "misstated"),
        ({"hover_s": 3.0}, "misstated"),
        ({"y": 5.0}, "away from where it is read"),
        ({"x": float("nan")}, "away from where it is read"),
    ],
)
def test_a_misstated_stop_is_refused(made, change, fault):
    good = made()
    with pytest.raises(PlanError, match=fault):
        verify(replace(good, stops=(replace(good.stops[0], **change), good.stops[1])))


@pytest.mark.parametrize("kept", [slice(1), slice(None, None, -1), slice(0)])
def test_readings_must_be_those_of_the_stops(made, kept):
    good = made()
    route = replace(good.routes[0], readings=good.routes[0].readings[kept])
    with pytest.raises(PlanError, match="not those of its stops"):
        verify(replace(good, routes=(route,)))
