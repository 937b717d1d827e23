"""One solve, from a snapshot of the mission. It shares no state, so it may run on any thread."""

from dataclasses import dataclass, replace

from wsn_mission_planner import planning
from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.replanning.site_files import field_and_settings
from wsn_mission_planner.model import DroneState, Field, InputError, Plan, Settings
from wsn_mission_planner.planning import replan_policy


@dataclass(frozen=True, kw_only=True)
class Job:
    """What to plan: `inputs` less `skipped`, after `previous`, which was made for `before`."""

    inputs: Inputs
    before: Inputs
    previous: Plan | None
    skipped: frozenset[str] = frozenset()
    states: tuple[DroneState, ...] = ()
    afresh: bool = False  # keep no stop
    reread_zones: bool = False
    deployed: bool = False  # some drone has been heard, so the pads are real places
    flying: bool = False


def solve(job: Job) -> Plan:
    """Return the verified plan for a job. Sensors whose positions may jitter get a margin."""
    whole, settings = field_and_settings(job)
    whole = replace(whole, sensors=tuple(map(job.inputs.tolerance.with_margin, whole.sensors)))
    plan = (
        _following(job.previous, whole, settings, job)
        if job.previous
        else planning.plan(whole, settings)
    )
    unserved = {each.id for each in plan.unserved} & job.inputs.noise_m.keys()
    if not unserved:
        return plan
    # The margin must not cost a sensor that is only just within reach.
    sensors = (job.inputs.sensors[s.id] if s.id in unserved else s for s in whole.sensors)
    settings = replace(plan.settings, reoptimise=False)
    return _replan(plan, replace(whole, sensors=tuple(sensors)), settings, job)


def _following(previous: Plan, whole: Field, settings: Settings, job: Job) -> Plan:
    given = flat.differences(job.before.parameters, job.inputs.parameters)
    new_frame = whole.geographic and job.before.origin not in (None, whole.origin)
    at_same_home = replace(settings, home=settings.home or previous.settings.home)
    if job.flying and new_frame:
        raise InputError("the origin cannot change until every drone has landed")
    if job.flying:
        replan_policy.refuse_moves_in_flight(previous, at_same_home, given)
    optimises = replan_policy.calls_for_optimising(given.keys() - flat.SITE_OPTIONS.keys())
    if not (job.afresh or new_frame or optimises):
        return _replan(previous, whole, at_same_home, job)
    unread = tuple(sensor for sensor in whole.sensors if sensor.id not in job.skipped)
    if job.flying or not unread:
        return _replan(previous, whole, replace(at_same_home, reoptimise=True), job)

    # With every drone on the ground, a new plan may also choose the home and the fleet's size.
    stays = job.deployed and not new_frame and "home" not in given
    settings = at_same_home if stays else replace(settings, home=settings.home or whole.centre)
    plan = planning.plan(replace(whole, sensors=unread), settings)
    all_fly = all(state.available for state in job.states)
    return plan if all_fly else _replan(plan, whole, settings, job)


def _replan(previous: Plan, whole: Field, settings: Settings, job: Job) -> Plan:
    return planning.replan(previous, whole, settings, collected=job.skipped, states=job.states)
