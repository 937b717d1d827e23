"""verify() accepts a sound plan, and names what is wrong with each kind of corrupted one."""

import math
from dataclasses import replace

import pytest

from test.rigs.small_plans import by_hand
from wsn_mission_planner.model import DroneState, PlanError, Power, Sensor, Unserved
from wsn_mission_planner.verification import verify

POWER = Power(cruise_w=180, hover_w=360, climb_w=720)
LONE = {"s": (300, 0)}
ABOVE_IT = [("a", [(300, 0, "s")])]  # 60 s of cruise, 8 s at the stop, 10 s up and 10 s down


@pytest.fixture
def plan():
    return by_hand(
        {"p": (300, 40), "q": (300, -40), "r": (0, 400), "s": (-200, 0), "t": (-200, -200)},
        [
            ("a", [(300, 0, "p q")]),
            ("a", [(0, 400, "r")]),
            ("b", [(-200, 0, "s"), (-200, -190, "t")]),
        ],
        drones={"a": {"power": POWER, "swap_time_s": 60}, "b": {"pad": (-8, 0), "altitude_m": 33}},
    )


def first(section, **changes):
    def corrupt(plan):
        head, *rest = getattr(plan, section)
        values = {k: v(getattr(head, k)) if callable(v) else v for k, v in changes.items()}
        return replace(plan, **{section: (replace(head, **values), *rest)})

    return corrupt


def last_route(**changes):
    return lambda plan: replace(
        plan, routes=(*plan.routes[:-1], replace(plan.routes[-1], **changes))
    )


def with_sensors(change):
    return lambda plan: replace(plan, field=replace(plan.field, sensors=change(plan.field.sensors)))


def test_a_sound_plan_passes_until_a_sortie_is_dropped(plan):
    verify(plan)
    with pytest.raises(PlanError, match="visited 0 times"):
        verify(replace(plan, routes=plan.routes[1:]))


def test_a_plan_with_nothing_to_read_passes():
    verify(by_hand({}, []))
    verify(replace(by_hand(LONE, []), unserved=(Unserved("s", "too far"),)))
    with pytest.raises(PlanError, match="listed as unserved 0 times"):
        verify(by_hand(LONE, []))


@pytest.mark.parametrize(
    ("corrupt", "message"),
    [
        (first("stops", sensors=("p",)), "'q' is read or listed as unserved 0 times"),
        (first("stops", sensors=("p", "q", "r")), "'r' is read or listed as unserved 2 times"),
        (first("stops", sensors=("p", "q", "z")), "'z' .* does not exist"),
        (first("stops", sensors=()), "reads no sensor"),
        (first("stops", id="AP2"), "'AP2' is defined 2 times"),
        (first("stops", x=299), "misses stop 'AP1'"),
        (first("stops", x=math.nan), "misses stop 'AP1'"),
        (first("stops", quality=lambda quality: quality + 1e-4), "quality of stop 'AP1'"),
        (first("stops", quality=math.nan), "quality of stop 'AP1'"),
        (first("stops", extra_hover_s=0), "extra_hover_s of stop 'AP1'"),
        (first("stops", hover_s=6), "duration of sortie 1 of a"),
        (first("routes", stops=()), "'AP1' is visited 0 times"),
        (first("routes", stops=("AP1", "AP2")), "'AP2' is visited 2 times"),
        (first("routes", drone="c"), "'c' is not in the fleet"),
        (first("routes", path=()), "does not start where the drone is"),
        (first("routes", path=lambda path: ((1, 0), *path[1:])), "does not start where"),
        (first("routes", path=lambda path: path[:-1]), "does not end at the drone's pad"),
        (first("routes", path=lambda path: (path[0], (math.nan, 0), *path[1:])), "distance of"),
        (first("routes", distance_m=599.99), "distance of sortie 1 of a"),
        (first("routes", duration_s=lambda time_s: time_s - 10), "duration of sortie 1 of a"),
        (first("routes", energy_wh=lambda energy: energy * 0.999), "energy of sortie 1 of a"),
        (first("routes", energy_wh=None), "must state its energy"),
        (first("routes", airborne=True), "must start on the ground"),
        (first("routes", start_s=-1), "sortie 1 of a starts at"),
        (first("routes", start_s=1), "sortie 2 of a starts at .* before the drone is ready"),
        (first("drones", swap_time_s=61), "sortie 2 of a starts at"),
        (first("drones", speed_m_s=0), "impossible speed"),
        (first("drones", speed_m_s=9), "duration of"),
        (first("drones", name="b"), "'b' is defined 2 times"),
        (last_route(stops=("AP4", "AP3")), "misses stop 'AP3'"),
        (last_route(energy_wh=1.0), "must state its energy"),
        (lambda plan: replace(plan, unserved=(Unserved("p", "why"),)), "'p' .* 2 times"),
        (lambda plan: replace(plan, unserved=(Unserved("p", " "),)), "without a reason"),
        (lambda plan: replace(plan, states=(DroneState("b", available=False),)), "not available"),
        (lambda plan: replace(plan, states=(DroneState("b", ready_in_s=5),)), "is ready at 5"),
        (lambda plan: replace(plan, states=(DroneState("b", position=(5, 5)),)), "in the air"),
        (lambda plan: replace(plan, settings=replace(plan.settings, home=None)), "no home"),
        (with_sensors(lambda old: (*old, Sensor("z", 0, 0, 1, 1, 0))), "'z' .* 0 times"),
        (with_sensors(lambda old: (Sensor("p", 300, 40), *old[1:])), "lacks its range"),
        (with_sensors(lambda old: (replace(old[0], read_time_s=4), *old[1:])), "hover_s of stop"),
    ],
)
def test_a_corrupted_plan_is_refused(plan, corrupt, message):
    with pytest.raises(PlanError, match=message):
        verify(corrupt(plan))


@pytest.mark.parametrize(
    ("range_m", "error_m", "slant", "reach_m"),
    [
        (100, 0, False, 100),
        (100, 15, False, 85),
        (50, 0, True, 40),
        (50, 15, True, 25),
        (0, 0, False, 0),
    ],
)
def test_the_range_holds_to_the_millimetre(range_m, error_m, slant, reach_m):
    def read_from(away_m):
        sensors = {"s": (300, 0, range_m, 3, error_m)}
        return by_hand(sensors, [("a", [(300 - away_m, 0, "s")])], slant_range=slant)

    verify(read_from(reach_m))
    with pytest.raises(PlanError, match="'s' is out of range"):
        verify(read_from(reach_m + 0.001))


def test_the_endurance_counts_climb_and_descent():
    verify(by_hand(LONE, ABOVE_IT, drones={"a": {"endurance_s": 88}}))
    with pytest.raises(PlanError, match="over its endurance"):
        verify(by_hand(LONE, ABOVE_IT, drones={"a": {"endurance_s": 87.99}}))


def test_the_reserve_stays_in_the_battery():
    needed_wh = (60 * 180 + (8 + 10) * 360 + 10 * 720) / 3600
    drone = {"power": POWER, "battery_wh": 2 * needed_wh}
    verify(by_hand(LONE, ABOVE_IT, drones={"a": {**drone, "reserve": 0.5}}))
    with pytest.raises(PlanError, match="over its usable battery"):
        verify(by_hand(LONE, ABOVE_IT, drones={"a": {**drone, "reserve": 0.501}}))


def test_an_airborne_drone_has_only_what_is_left_but_may_always_fly_home():
    def flown(seconds, sorties):
        state = DroneState("a", position=(200, 0), flown_s=seconds)
        return by_hand(LONE, sorties, drones={"a": {"endurance_s": 100}}, states=[state])

    verify(flown(42, ABOVE_IT))
    with pytest.raises(PlanError, match="over its endurance"):
        verify(flown(42.1, ABOVE_IT))
    verify(flown(99, [("a", []), *ABOVE_IT]))


def test_an_airborne_drone_needs_a_way_home_and_a_landed_one_a_reason_to_fly():
    with pytest.raises(PlanError, match="no way home"):
        verify(by_hand({}, [], states=[DroneState("a", position=(5, 5))]))
    with pytest.raises(PlanError, match="has no stop"):
        verify(by_hand({}, [("a", [(50, 0)])]))


def test_only_a_fresh_joint_plan_is_held_to_the_least_quality():
    poor = [("a", [(210, 0, "s")])]
    joint = by_hand(LONE, poor, method="joint")
    with pytest.raises(PlanError, match=r"quality 0\.37.* below min_quality"):
        verify(replace(joint, two_phase_value=90.0))
    verify(joint)
    verify(by_hand(LONE, poor, method="ilp"))
    limited = by_hand(LONE, poor, method="joint", drones={"a": {"endurance_s": 80}})
    verify(replace(limited, two_phase_value=90.0))
