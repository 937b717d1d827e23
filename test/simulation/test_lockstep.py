import pytest

from wsn_mission_planner.simulation.lockstep import Lockstep


def simulated_in_ten_seconds(lockstep, answering):
    total_s = 0.0
    for tick in range(10_000):
        total_s += lockstep.step(tick / 1000) or 0.0
        for name in answering:
            lockstep.answered(name)
    return total_s


@pytest.mark.parametrize("factor", [0.5, 1, 20])
def test_time_runs_at_the_real_time_factor(factor):
    simulated_s = simulated_in_ten_seconds(Lockstep(factor), "ab")
    assert simulated_s == pytest.approx(10 * factor, rel=0.03)


def test_without_a_factor_it_steps_on_every_answer():
    assert simulated_in_ten_seconds(Lockstep(0), "ab") == pytest.approx(2500, rel=0.01)


def test_it_does_not_hurry_while_a_collector_is_starting_or_the_planner_works():
    starting, planning = Lockstep(0, expected="ab"), Lockstep(0)
    planning.planner_is_busy = True
    for lockstep in (starting, planning):
        assert simulated_in_ten_seconds(lockstep, "a") == pytest.approx(10, rel=0.03)


def test_it_waits_for_the_slowest_collector_but_not_for_a_dead_one():
    lockstep = Lockstep(0)
    lockstep.answered("a")
    lockstep.answered("b")
    assert lockstep.step(0.0)
    lockstep.answered("a")
    assert lockstep.step(4.0) is None
    assert lockstep.step(6.0)
    assert lockstep.awaited == {"a"}
