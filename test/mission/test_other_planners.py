"""Two planners that command the same drones."""

from concurrent.futures import Future

import pytest

from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.errors import OtherPlannerError
from wsn_mission_planner.mission.policy import Policy
from wsn_mission_planner.mission.progress import State
from wsn_mission_planner.mission.replanning.job import solve
from wsn_mission_planner.mission.replanning.replan_queue import Request


def solve_now(job):
    (future := Future()).set_result(solve(job))
    return future


class Second:
    """Another planner on a rig's topics. The two hear each other only while `in_contact`."""

    def __init__(self, rig, field, *, in_contact=True):
        self.rig, self.in_contact, self.published = rig, in_contact, []
        self.coordinator = Coordinator(rig.parameters, Policy(), solve_now, None)
        self.coordinator.change(lambda inputs: inputs.with_heard_field(field), rig.time_s)
        self._step, rig.step = rig.step, self.step

    def step(self):
        rig, own = self.rig, self.coordinator
        self._step()
        if self.in_contact and rig.coordinator:
            own.hear_planner(rig.coordinator.heartbeat)
            rig.coordinator.hear_planner(own.heartbeat)
        for member in rig.drones.values():
            if member.status and not own.others.standing_by:
                own.hear_status(member.status)
        outgoing = own.tick(rig.time_s, rig.time_s)
        self.published += filter(None, [outgoing.published])
        for name, message in [*outgoing.receipts.items(), *outgoing.routes.items()]:
            rig._send(name, message)


def says_so(coordinator):
    return any(isinstance(error, OtherPlannerError) for error in coordinator.errors)


@pytest.mark.parametrize("discovery_s", [0, 2])
def test_the_later_planner_yields_and_both_say_so(launch, field, discovery_s):
    rig = launch()
    rig.run_for(20)
    second = Second(rig, field, in_contact=False)
    rig.run_for(discovery_s)
    second.in_contact = True
    second.coordinator.request(request := Request())
    assert rig.run_until(lambda: rig.is_finished)
    assert len(rig.counted()) == len(field.sensors)
    assert len(second.published) <= discovery_s
    assert len(rig.published) <= 1 + 2 * len(second.published)
    assert all(each.revision < rig.published[-1].revision for each in second.published)
    assert says_so(rig.coordinator)
    assert says_so(second.coordinator)
    assert isinstance(request.answer.exception(0), OtherPlannerError)


def test_a_planner_with_a_plan_does_not_yield_to_one_whose_clock_is_behind(launch, field):
    rig = launch()
    second = Second(rig, field)
    second.coordinator.others.started_unix_ns = 0
    rig.run_for(5)
    assert second.coordinator.others.standing_by
    assert not rig.coordinator.others.standing_by


def test_planners_that_only_hear_the_drones_do_not_outbid_each_other_for_ever(launch, field):
    rig = launch()
    rig.run_for(20)
    second = Second(rig, field, in_contact=False)
    rig.run_for(30)
    both = (rig.coordinator, second.coordinator)
    assert sorted(each.others.standing_by for each in both) == [False, True]
    assert all(map(says_so, both))
    assert rig.run_until(lambda: any(each.state is State.FINISHED for each in both))
    assert len(rig.published) + len(second.published) < 10


@pytest.mark.parametrize("had_finished", [False, True])
def test_it_takes_over_a_running_mission_but_does_not_fly_a_finished_one_again(
    launch, field, had_finished
):
    rig = launch()
    second = Second(rig, field)
    rig.run_until(lambda: rig.is_finished if had_finished else rig.readings)
    rig.step()
    rig.kill_planner()
    rig.run_for(15)
    assert not second.coordinator.errors
    assert [each.released for each in second.published][:1] == [not had_finished]
    rig.run_for(400)
    assert second.coordinator.state is (State.HELD if had_finished else State.FINISHED)
