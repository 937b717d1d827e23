"""The way in: make a tour legal, then improve it in rounds of runs that keep the best."""

from functools import partial

import numpy as np

from wsn_mission_planner.search.annealing_run import AnnealingRun
from wsn_mission_planner.search.budget import Budget
from wsn_mission_planner.search.cooling import Cooling, first_coolness
from wsn_mission_planner.search.problem import Problem, Tour
from wsn_mission_planner.search.regions import anneal_by_region, has_regions
from wsn_mission_planner.search.starts import fresh_start
from wsn_mission_planner.search.thread_pool import Cool, ThreadPool

# Each round's share of the budget, and how cool it starts. The first one tries new starts; each
# later one reheats the best tours so far, in half as many runs.
_ROUNDS = ((0.5, 0.0), (0.3, 0.25), (0.2, 0.45))
_ONE_ROUND = ((1.0, 0.0),)
# Many short runs beat a few long ones, down to about this much work each.
_RUN_WORK_AT_100_ITEMS = 3e6
_LEAST_RUN_WORK = 5e5
_MOST_RUNS = 64
_SAME_VALUE_DIGITS = 6


def mend(problem: Problem, tour: Tour) -> Tour:
    """Return a legal tour that is as much like this one as can be, and serves all that it can."""
    cooling = Cooling.of(problem, tour)
    return AnnealingRun(
        problem, tour, leg_cost=cooling.leg_cost, climate=cooling.at(0.5), seed=0
    ).tour()


def improve(problem: Problem, tour: Tour, budget: Budget, pool: ThreadPool, seed: int) -> Tour:
    """Return the best tour found from a mended one, which is never worse than that."""
    budget = budget.within_reason(len(problem.items), pool.threads)
    if budget.expected_work(pool.threads) <= 0 or tour.value <= 0:
        return tour
    rng, cooling = np.random.default_rng(seed), Cooling.of(problem, tour)
    problem.neighbours  # noqa: B018 - found once, before the threads all ask
    if has_regions(problem, tour):
        return min(tour, anneal_by_region(problem, tour, cooling, budget, pool, rng), key=_value)
    return _anneal_in_rounds(problem, tour, cooling, budget, pool, rng)


def _anneal_in_rounds(
    problem: Problem,
    tour: Tour,
    cooling: Cooling,
    budget: Budget,
    pool: ThreadPool,
    rng: np.random.Generator,
) -> Tour:
    items, work = len(problem.items), budget.expected_work(pool.threads)
    parallel = budget.parallel_runs(pool.threads)
    run_work = max(_LEAST_RUN_WORK, _RUN_WORK_AT_100_ITEMS * (items / 100) ** 1.5)
    affordable = int(_ROUNDS[0][0] * work / run_work)
    waves = max(1, min(affordable, _MOST_RUNS) // parallel)
    best, spent = [tour], 0.0
    for share, coolness in _ROUNDS if affordable >= parallel else _ONE_ROUND:
        runs = waves * parallel
        best = best[: max(1, runs // 2)]
        jobs = [
            partial(
                _anneal,
                problem,
                best[number % len(best)],
                cooling.varied(rng) if number else cooling,
                max(coolness, first_coolness(share * work / runs / items)),
                0 if spent else number,
                int(rng.integers(2**62)),
            )
            for number in range(runs)
        ]
        found = pool.between(spent, spent + share).run(jobs, budget.portion(share, spent))
        best = _distinct([*best, *found], tour.value)
        waves, spent = max(1, waves // 2), spent + share
    return best[0]


def _value(tour: Tour) -> float:
    return tour.value


def _distinct(tours: list[Tour], scale: float) -> list[Tour]:
    """Return the tours, the best first, less those that are the same as a better one."""
    by_value: dict[float, Tour] = {}
    for tour in sorted(tours, key=_value):
        by_value.setdefault(round(tour.value / scale, _SAME_VALUE_DIGITS), tour)
    return [tour for tour in by_value.values() if not tour.left_out]


def _anneal(
    problem: Problem,
    tour: Tour,
    cooling: Cooling,
    coolness: float,
    variant: int,
    seed: int,
    cool: Cool,
) -> Tour:
    """Run one run: from the tour itself for variant 0, else from new routes through its stops."""
    if variant:
        tour = fresh_start(problem, tour, variant, np.random.default_rng(seed))
    annealing = AnnealingRun(
        problem, tour, leg_cost=cooling.leg_cost, climate=cooling.at(coolness), seed=seed
    )
    cool(annealing, lambda spent: cooling.at(coolness + spent * (1 - coolness)))
    return annealing.finish()
