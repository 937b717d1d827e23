"""The search's running sums, against the same figures worked out from nothing."""

import math
from dataclasses import replace

import numpy as np
import pytest

from test.rigs.fields import SHAPES
from test.rigs.hard_fields import mixed_case
from wsn_mission_planner.model import DroneState, Settings
from wsn_mission_planner.planning.assembly import assemble
from wsn_mission_planner.planning.draft import draft_of
from wsn_mission_planner.planning.fleet import build_fleet
from wsn_mission_planner.planning.formulation import blank_problem
from wsn_mission_planner.planning.task import Task, filled_in
from wsn_mission_planner.search.annealing_run import AnnealingRun
from wsn_mission_planner.search.cooling import Cooling
from wsn_mission_planner.search.kernels.state.records import NONE
from wsn_mission_planner.search.problem import Tour

POWERS = {"cruise_power": 200, "hover_power": 250}


def start(field, settings, *, pinned, states=()):
    settings = replace(settings, home=settings.home or field.centre)
    task = Task(filled_in(field, settings), settings, build_fleet(field, settings), states)
    stop_of = np.where(task.is_audible, np.arange(len(field.sensors)), NONE)
    is_pinned = np.full(len(field.sensors), pinned)
    tour = Tour.of(task.positions, stop_of)
    return task, draft_of(task, blank_problem(task), tour, is_pinned, reroute=True)


def annealed(draft, seed=0):
    """Yield the tour after each of several hot spells, and then the best one."""
    cooling = Cooling.of(draft.problem, draft.tour)
    climate = cooling.at(0.2)
    annealing = AnnealingRun(
        draft.problem, draft.tour, leg_cost=cooling.leg_cost, climate=climate, seed=seed
    )
    for _ in range(3):
        annealing.anneal(climate, 150_000)
        yield annealing.tour()
    yield annealing.finish()


@pytest.mark.parametrize("pinned", [False, True])
@pytest.mark.parametrize("objective", ["makespan", "airtime", "distance", "energy"])
@pytest.mark.parametrize(
    "options",
    [{}, {"endurance": 330}, {"battery": 25, "position_error": 10}],
    ids=["endless", "endurance", "battery"],
)
def test_incremental_costs_equal_recomputed_ones(pinned, objective, options):
    # At altitude 0 no leg bends round a pad, so the search sees all that the plan does.
    settings = Settings(objective=objective, altitude=0, **POWERS, **options)
    states = (
        DroneState("drone_1", position=(200, 300), ready_in_s=7, flown_s=30, used_wh=2),
        DroneState("drone_2", ready_in_s=20),
    )
    task, draft = start(SHAPES["uniform"](40, 3), settings, pinned=pinned, states=states)
    values = set()
    for tour in annealed(draft):
        plan = assemble(task, replace(draft, tour=tour))
        tie_break = 1e-5 * plan.airtime_s if objective == "distance" else 0
        assert tour.value == pytest.approx(plan.objective_value + tie_break, rel=1e-7)
        stopped_s = [stop.hover_s + settings.stop_time for stop in plan.stops]
        assert tour.visits["stopped_s"] == pytest.approx(stopped_s, abs=1e-6)
        values.add(tour.value)
    assert len(values) > 1
    assert tour.value <= min(*values, draft.tour.value)


@pytest.mark.parametrize("seed", range(12))
def test_among_zones_the_searchs_estimate_is_close_to_the_flight_model(seed):
    field, settings = mixed_case(seed)
    # One drone has no other's pad to bend round.
    settings = replace(settings, objective="airtime", drones=1, fleet=settings.fleet[:1])
    task, draft = start(field, settings, pinned=False)
    for tour in annealed(draft) if len(draft.problem.items) else [draft.tour]:
        flown_s = assemble(task, replace(draft, tour=tour)).airtime_s
        # The paper's model has no cost for bends, so there the estimate is never too low.
        least = 0.99 if task.drones[0].motion else 1 - 1e-9
        assert least * flown_s <= tour.value <= 1.02 * flown_s


def test_the_tests_run_the_kernels_with_bounds_checks_on():
    _, draft = start(SHAPES["uniform"](5, 0), Settings(), pinned=True)
    beyond = replace(draft.tour, by_stop=draft.tour.by_stop + 5)
    with pytest.raises(IndexError):
        list(annealed(replace(draft, tour=beyond)))


def test_one_sensor_is_read_from_the_spot_that_calculus_gives():
    field = SHAPES["uniform"](1, 0)
    (sensor,) = field.sensors
    settings = Settings(home=(sensor.x - 500, sensor.y), drones=1, altitude=0)
    task, draft = start(field, settings, pinned=False)
    *_, best = annealed(draft)

    def mission_s(distance_m):
        efficiency = 1 - ((distance_m / 100 - 0.3) / 0.7) ** 1.5
        return 2 * (500 - distance_m) / 9 + 5 + 3 / efficiency

    least_s = min(map(mission_s, np.linspace(50, 100 * 0.5 / 0.7, 2001)))
    assert math.isclose(assemble(task, replace(draft, tour=best)).makespan_s, least_s, abs_tol=1e-3)
