"""The lower bound is never above the optimum, and is not far below it where that is known."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from test.rigs.small_plans import by_hand, optimum
from wsn_mission_planner.model import OBJECTIVES, DroneState, Power, Unserved
from wsn_mission_planner.planning.bounds.objective import lower_bound

FLAT = {"a": {"altitude_m": 0}}


def bound_for(sensors, **options):
    """The bound reads from a plan only which sensors it serves."""
    return lower_bound(by_hand(sensors, [("a", [(0, 0, " ".join(sensors))])], **options))


def groupings(items):
    if not items:
        yield []
        return
    for rest in groupings(items[1:]):
        yield [[items[0]], *rest]
        yield from ([*rest[:k], [items[0], *rest[k]], *rest[k + 1 :]] for k in range(len(rest)))


def random_task(rng):
    def spot(size_m):
        return rng.uniform(-size_m, size_m), rng.uniform(-size_m, size_m)

    sensors = {
        f"s{k}": (*spot(300), rng.choice([0, 20, 150]), rng.uniform(0, 40), 0)
        for k in range(rng.randint(1, 4))
    }
    drones = {
        name: {
            "pad": spot(rng.choice([0, 10, 300])),
            "speed_m_s": rng.choice([10, 10, 5, 15]),
            "altitude_m": rng.choice([0, 30]),
            "endurance_s": rng.choice([None, 150, 220]),
            "swap_time_s": rng.choice([0, 60]),
            "battery_wh": rng.choice([None, None, 12]),
            "power": Power(*(rng.uniform(150, 250) for _ in range(3))),
        }
        for name in "abc"[: rng.randint(1, 3)]
    }
    states = [
        DroneState(
            name,
            position=rng.choice([None, spot(300)]),
            ready_in_s=rng.uniform(0, 50),
            flown_s=rng.uniform(0, 50),
            available=name == "a" or rng.random() < 0.7,
        )
        for name in drones
        if rng.random() < 0.3
    ]
    return sensors, {"drones": drones, "states": states}


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_bound_is_never_above_the_brute_force_optimum(objective):
    """Stops are chosen among 25 points of each disc, and hover no extra, which only helps them."""
    shares = []
    for seed in range(30):
        sensors, options = random_task(random.Random(seed))
        turns = np.exp(1j * np.linspace(0, math.tau, 24, endpoint=False))
        points = np.concatenate(
            [complex(x, y) + np.r_[0, r * turns] for x, y, r, *_ in sensors.values()]
        )

        def stop_for(group, points=points):
            heard = [abs(points - complex(x, y)) <= range_m + 1e-9 for x, y, range_m, *_ in group]
            common = np.unique(points[np.all(heard, axis=0)])
            return np.c_[common.real, common.imag], 5 + sum(sensor[3] for sensor in group)

        drones = by_hand({}, [], **options).drones
        choices = ([*map(stop_for, groups)] for groups in groupings([*sensors.values()]))
        best = min(
            optimum(stops, drones, objective, options["states"])
            for stops in choices
            if all(len(positions) for positions, _ in stops)
        )
        if 0 < best < math.inf:
            shares.append(bound_for(sensors, objective=objective, **options) / best)
    assert len(shares) > 15
    assert max(shares) <= 1
    assert np.median(shares) > 0.75


def test_it_is_exact_for_one_sensor():
    sensors = {"s": (500, 0, 50, 3, 15)}  # 25 m of reach from 30 m up
    expected_s = 2 * 475 / 10 + 3 + 5 + 2 * 10
    assert bound_for(sensors, slant_range=True) == pytest.approx(expected_s)


def test_it_is_nearly_the_circumference_for_a_ring_of_sensors():
    angles = np.linspace(0, math.tau, 500, endpoint=False)
    sensors = {f"s{k}": (1000 * math.cos(a), 1000 * math.sin(a)) for k, a in enumerate(angles)}
    drones = {"a": {"pad": (900, 0)}}
    bound_m = bound_for(sensors, objective="distance", drones=drones)
    assert 0.999 < bound_m / (math.tau * 900) <= 1


@pytest.mark.parametrize(("step_m", "range_m", "least_share"), [(10, 0, 0.99), (20, 100, 0.6)])
def test_it_stays_just_below_a_sweep_of_a_grid(step_m, range_m, least_share):
    side = 100
    grid = itertools.product(range(0, side * step_m, step_m), repeat=2)
    sensors = {f"s{k}": (x, y, range_m, 3, 0) for k, (x, y) in enumerate(grid)}
    sweep_m = (side * step_m) ** 2 / (2 * range_m + step_m)
    assert least_share < bound_for(sensors, objective="distance") / sweep_m <= 1


def test_it_shares_the_reading_among_the_drones_and_counts_the_swaps():
    sensors = {f"s{k}": (0, 0, 100, 50, 0) for k in range(8)}
    drones = {name: {"endurance_s": 120, "swap_time_s": 60} for name in "ab"}
    two_sorties_s = 120 + 60 + 120
    assert bound_for(sensors, drones=drones, stop_time=0) == pytest.approx(two_sorties_s)


def test_unserved_sensors_do_not_count():
    plan = by_hand({"near": (200, 0), "far": (9000, 0)}, [("a", [(200, 0, "near")])], drones=FLAT)
    assert lower_bound(replace(plan, unserved=(Unserved("far", "too far"),))) == pytest.approx(28)


def test_with_nothing_to_read_it_is_the_way_home():
    assert lower_bound(by_hand({}, [])) == 0
    state = DroneState("a", position=(300, 400), ready_in_s=2)
    assert lower_bound(by_hand({}, [("a", [])], states=[state])) == pytest.approx(2 + 50 + 10)
