"""What a caller can do with a running search."""

import itertools
import threading
from dataclasses import replace

import numpy as np
import pytest
import shapely

from test.rigs.fields import SHAPES, field_of
from wsn_mission_planner import Cancelled, Field, InputError, Sensor, Settings, Zone, plan
from wsn_mission_planner.search import regions

FIELD = SHAPES["uniform"](60, 5)


@pytest.mark.parametrize("stage", ["placing", "routing", "optimising"])
def test_an_endless_search_ends_when_cancelled(stage):
    cancel, reports = threading.Event(), itertools.count()

    def progress(now, _done):
        if now == stage and (stage == "placing" or next(reports)):
            cancel.set()

    # With one stop to route, joint soon reaches its last stage.
    options = {"effort": 200, "radius": 2000} if stage == "optimising" else {"effort": 1e4}
    with pytest.raises(Cancelled):
        plan(FIELD, Settings(**options), cancel=cancel, progress=progress)


def test_progress_rises_through_each_stage_on_the_callers_thread():
    heard = []
    plan(
        FIELD,
        Settings(effort=0.2),
        progress=lambda stage, done: heard.append((stage, done, threading.current_thread())),
    )
    stages = [(stage, [done for _, done, _ in calls]) for stage, calls in _by_stage(heard)]
    assert [stage for stage, _ in stages] == ["placing", "routing", "optimising", "checking"]
    assert all(shares == sorted(shares) and shares[0] == 0 for _, shares in stages)
    assert [shares[-1] for _, shares in stages[1:]] == pytest.approx([1, 1, 1])
    assert {thread for *_, thread in heard} == {threading.current_thread()}


def _by_stage(heard):
    return itertools.groupby(heard, key=lambda call: call[0])


@pytest.mark.parametrize("method", ["joint", "ilp"])
def test_a_warm_start_is_as_good_as_its_plan_without_any_search(method):
    settings = Settings(method=method, altitude=0, effort=0.2)
    searched, idle = plan(FIELD, settings), replace(settings, effort=0)
    warm = plan(FIELD, idle, warm_start=searched)
    assert warm.makespan_s == pytest.approx(searched.makespan_s)
    assert plan(FIELD, idle).makespan_s > warm.makespan_s


def test_a_warm_start_from_another_field_and_fleet_does_no_harm():
    other = plan(SHAPES["river"](30, 1), Settings(drones=5, effort=0.05))
    warm = plan(FIELD, Settings(drones=2, effort=0), warm_start=other)
    assert warm.makespan_s <= plan(FIELD, Settings(drones=2, effort=0)).makespan_s + 1


def test_no_threads_is_refused():
    with pytest.raises(InputError, match="threads must be at least 1"):
        plan(FIELD, threads=0)


def test_the_shortest_time_limit_still_gives_a_whole_plan():
    assert not plan(FIELD, Settings(time_limit=0.001)).unserved


def test_a_field_split_by_region_improves_alike_on_any_number_of_threads(monkeypatch):
    rounds, groups = [], regions._groups
    monkeypatch.setattr(regions, "_groups", lambda *given: rounds.append(1) or groups(*given))
    field, settings = SHAPES["uniform"](1600, 2), Settings(drones=6, altitude=0, effort=0.05)
    one, three = (plan(field, settings, threads=threads) for threads in (1, 3))
    assert rounds
    assert (one.stops, one.routes) == (three.stops, three.routes)
    assert one.saving > 0.03
    assert one.makespan_s < 1.03 * one.airtime_s / 6


def test_thousands_of_sensors_at_one_spot_are_shared_among_the_drones():
    field = Field([Sensor(f"S{number}", 5.0, 5.0) for number in range(3000)])
    assert len(plan(field, Settings(drones=1, effort=0.01)).stops) == 1
    assert plan(field, Settings(drones=3, effort=0.01)).makespan_s < 1.03 * 3000


def test_a_dense_field_is_read_with_little_extra_hover():
    field = field_of(np.random.default_rng(0).uniform(0, 400, (4000, 2)))
    assert plan(field, Settings(effort=0.01)).extra_hover_s < 0.05 * 4000 * 3


def test_a_courtyard_that_only_the_higher_drone_can_enter_does_not_unbalance_the_rest():
    field = SHAPES["uniform"](100, 4)
    inside = field.sensors[0]
    wall = [shapely.Point(inside.x, inside.y).buffer(m, quad_segs=2).exterior for m in (130, 125)]
    court = Zone("court", wall[0].coords, (wall[1].coords,), height_m=31)
    settings = Settings(drones=2, home=(-200, -200), effort=0.3)
    low, high = plan(replace(field, zones=(court,)), settings).routes
    assert low.duration_s == pytest.approx(high.duration_s, rel=0.03)
