"""plan() against the paper, against brute force, and on awkward fields."""

import itertools
import json
import math
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from test.rigs.audit import Audit
from test.rigs.fields import SHAPES, uniform
from test.rigs.small_plans import optimum
from wsn_mission_planner import planning
from wsn_mission_planner.formats.plan_file import plan_to_json
from wsn_mission_planner.model import METHODS, OBJECTIVES, Field, InputError, Sensor, Settings

POWERS = {"cruise_power": 180, "hover_power": 260}


def field_at(*positions):
    return Field([Sensor(f"S{k}", *position) for k, position in enumerate(positions)])


def audited(field, **options):
    chosen = Settings(**{"effort": 0.01, **options})
    plan = planning.plan(field, chosen)
    assert Audit(field, chosen, json.loads(plan_to_json(plan))).faults() == []
    return plan


def test_the_papers_example_gets_its_figures_from_its_stops():
    field = field_at(
        *[(479, 151), (524, 175), (438, 248), (450, 171), (419, 51), (447, 286)],
        *[(299, 133), (320, 83), (306, 117), (400, 101), (500, 125)],
    )
    stops = [(299, 133), (400, 101), (524, 175), (438, 248)]
    plan = planning.plan(field, Settings(effort=0.01), placement=lambda *_: stops)
    quality_at = {(stop.x, stop.y): stop.quality for stop in plan.stops}
    assert [quality_at[stop] for stop in stops] == pytest.approx(
        [0.67, 0.65, 0.51, 0.75], abs=0.005
    )
    assert plan.extra_hover_s == pytest.approx(5.77, abs=0.005)
    assert plan.quality.index == pytest.approx(0.761, abs=0.0005)


@pytest.mark.parametrize("seed", range(12))
def test_the_cover_is_as_small_as_brute_force_finds(seed):
    rng = random.Random(seed)
    field = field_at(
        *((rng.randint(0, 400), rng.randint(0, 250), rng.choice([60, 100, 150])) for _ in range(12))
    )

    def covers(stops):
        return all(
            any(math.dist((a.x, a.y), (s.x, s.y)) <= s.range_m for a in stops)
            for s in field.sensors
        )

    fewest = next(
        k for k in range(1, 13) if any(map(covers, itertools.combinations(field.sensors, k)))
    )
    plan = audited(field, method="ilp")
    assert (len(plan.stops), plan.cover.bound, plan.cover.proven) == (fewest, fewest, True)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(
    "fleet",
    [
        {"drones": 1},
        {"drones": 3},
        {"drones": 2, "endurance": 75},
        {"fleet": {"slow": {"speed": 6, "pad": (0, 0)}, "quick": {"speed": 14, "endurance": 50}}},
    ],
    ids=["one", "three", "sorties", "mixed"],
)
def test_the_routes_are_as_short_as_brute_force_finds(objective, fleet):
    for seed in range(2):
        options = {"method": "direct", "objective": objective, "altitude": 0, "effort": 0.02}
        plan = audited(uniform(6, seed), **options, **fleet, **POWERS)
        stops = [([(stop.x, stop.y)], stop.hover_s + 5) for stop in plan.stops]
        assert len(stops) == 6
        assert plan.objective_value == pytest.approx(optimum(stops, plan.drones, objective))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "positions",
    [
        [(5, 5)],
        [(7, -7)] * 30,
        [(40 * k, 0) for k in range(20)],
        [(0, 0, 0), (0, 0, 0), (50, 0, 0)],
    ],
    ids=["one", "one spot", "a line", "no range"],
)
def test_degenerate_fields_are_ordinary_input(method, positions):
    assert not audited(field_at(*positions), method=method, drones=4).unserved


def test_spare_drones_stay_on_the_ground():
    plan = audited(field_at((500, 0), (-500, 0)), drones=6)
    assert (len(plan.drones), len(plan.routes)) == (6, 2)


def test_a_field_without_sensors_is_refused():
    with pytest.raises(InputError, match="no sensors"):
        planning.plan(Field([]), Settings(home=(0, 0)))


def test_projected_coordinates_plan_as_well_as_small_ones():
    near = uniform(30)
    far = Field([replace(s, x=s.x + 700_000, y=s.y + 9_000_000) for s in near.sensors])
    assert audited(far).makespan_s == pytest.approx(audited(near).makespan_s, rel=0.05)


@pytest.mark.parametrize("shape", SHAPES)
def test_joint_beats_the_two_phase_plan_and_keeps_its_quality(shape):
    field = SHAPES[shape](60)
    joint, two_phase = audited(field, effort=0.05), audited(field, method="ilp", effort=0.05)
    assert joint.makespan_s < 0.97 * two_phase.makespan_s
    assert joint.saving > 0.03
    assert joint.quality.worst >= 0.5 - 1e-6


def test_one_seed_gives_one_plan_whatever_the_threads():
    field, chosen = uniform(50), Settings(effort=0.02, seed=7)
    assert planning.plan(field, chosen, threads=1) == planning.plan(field, chosen, threads=3)


_METRES = st.one_of(st.sampled_from([0, 8, 100, -100]), st.floats(-500, 500))


@settings(max_examples=60)
@given(
    sensors=st.lists(
        st.tuples(_METRES, _METRES, st.sampled_from([None, 0, 1e-3, 30, 5000])),
        min_size=1,
        max_size=15,
    ),
    options=st.fixed_dictionaries(
        {
            "drones": st.integers(1, 8),
            "home": st.none() | st.tuples(_METRES, _METRES),
            "method": st.just("joint") | st.sampled_from(METHODS),
            "objective": st.sampled_from(OBJECTIVES),
            "min_quality": st.sampled_from([0, 0.5, 1]),
            "altitude": st.sampled_from([0, 30]),
            "stop_time": st.sampled_from([0, 5]),
            "sensor_time": st.sampled_from([0, 3]),
            "nearest_assignment": st.booleans(),
            "effort": st.sampled_from([0, 0.005]),
        }
    ),
)
def test_every_plan_passes_the_audit_and_serves_everyone(sensors, options):
    assert not audited(field_at(*sensors), **options, **POWERS).unserved
