"""Anneal a large field in regions: a few neighbouring drones each, regrouped every round."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from wsn_mission_planner.search.annealing_run import AnnealingRun
from wsn_mission_planner.search.budget import Budget
from wsn_mission_planner.search.cooling import Cooling, first_coolness
from wsn_mission_planner.search.problem import Floats, Indices, Problem, Tour, positions_of
from wsn_mission_planner.search.thread_pool import Cool, ThreadPool

_LEAST_ITEMS = 1_500
_ITEMS_PER_REGION = 2_500
_LEAST_DRONES_PER_REGION = 2
_MOST_ROUNDS = 12
# Less than this, and a round would spend most of its time on moving the regions in and out.
_LEAST_ROUND_WORK_PER_ITEM = 2_000


def has_regions(problem: Problem, tour: Tour) -> bool:
    """Whether a field is worth splitting. A cap on stops ties all the drones together."""
    busy_drones = len(np.unique(tour.visits["drone"]))
    is_large = len(problem.items) >= _LEAST_ITEMS and busy_drones >= 2 * _LEAST_DRONES_PER_REGION
    return is_large and not problem.rules["most_stops"]


def anneal_by_region(
    problem: Problem,
    tour: Tour,
    cooling: Cooling,
    budget: Budget,
    pool: ThreadPool,
    rng: np.random.Generator,
) -> Tour:
    """Return the tour after one cooling that is spread over several rounds."""
    work_per_item = budget.expected_work(pool.threads) / len(problem.items)
    rounds = int(np.clip(work_per_item / _LEAST_ROUND_WORK_PER_ITEM, 1, _MOST_ROUNDS))
    coolness = np.linspace(first_coolness(work_per_item), 1, rounds + 1)
    parallel = budget.parallel_runs(pool.threads)
    for done in range(rounds):
        jobs = [
            partial(_anneal, problem, tour, drones, cooling, coolness[done : done + 2], seed)
            for drones in _groups(problem, tour, parallel, rng)
            for seed in [int(rng.integers(2**62))]
        ]
        stretch = pool.between(done / rounds, (done + 1) / rounds)
        tour = Tour.joined(stretch.run(jobs, budget.portion(1 / rounds, done / rounds)))
    return AnnealingRun(
        problem, tour, leg_cost=cooling.leg_cost, climate=cooling.at(1), seed=0
    ).tour()


def _groups(problem: Problem, tour: Tour, parallel: int, rng: np.random.Generator) -> list[Indices]:
    """Cut the ring of drones, ordered by where their stops lie, at a new place each time."""
    count = len(problem.drones)
    offsets = positions_of(tour.visits) - positions_of(problem.drones["pad"]).mean(axis=0)
    east, north = (np.bincount(tour.visits["drone"], axis, count) for axis in offsets.T)
    is_idle = np.bincount(tour.visits["drone"], minlength=count) == 0
    bearings = np.where(is_idle, rng.uniform(-math.pi, math.pi, count), np.arctan2(north, east))
    wanted = parallel * math.ceil(len(problem.items) / _ITEMS_PER_REGION / parallel)
    ring = np.roll(np.argsort(bearings), rng.integers(count))
    groups = np.array_split(ring, min(wanted, count // _LEAST_DRONES_PER_REGION))
    return [np.sort(group) for group in groups if not is_idle[group].all()]


def _anneal(
    problem: Problem,
    tour: Tour,
    drones: Indices,
    cooling: Cooling,
    coolness: Floats,
    seed: int,
    cool: Cool,
) -> Tour:
    own = tour.pick(np.flatnonzero(np.isin(tour.visits["drone"], drones)))
    items, (start, end) = own.by_stop, coolness
    own.visits["drone"] = np.searchsorted(drones, own.visits["drone"])
    annealing = AnnealingRun(
        problem.part(items, drones),
        replace(own, by_stop=np.arange(len(items))),
        leg_cost=cooling.leg_cost,
        climate=cooling.at(start),
        seed=seed,
    )
    cool(annealing, lambda spent: cooling.at(start + spent * (end - start)))
    result = annealing.finish() if end == 1 else annealing.tour()
    result.visits["drone"] = drones[result.visits["drone"]]
    return replace(result, by_stop=items[result.by_stop])
