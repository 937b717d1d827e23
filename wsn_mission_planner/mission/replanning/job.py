"""One solve, from a snapshot of the mission. It shares no state, so it may run on any thread."""

from dataclasses import dataclass, replace

from wsn_mission_planner import planning
from wsn_mission_planner.formats.fields import localise
from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.model import DroneState, Field, InputError, Plan, Settings

# Changes of these share the present stops out again; any other calls for a new optimisation.
_NO_OPTIMISATION = ("drones", flat.FLEET_NAMES, *flat.SITE_OPTIONS, "reoptimise")
_PADS_AND_LEVELS = ("home", "altitude", "level_spacing", "pad_spacing")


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
    exact, tolerance = _with_zones(job), job.inputs.tolerance
    widened = replace(exact, sensors=tuple(map(tolerance.with_margin, exact.sensors)))
    plan = _solve(job, widened)
    unserved = {each.id for each in plan.unserved} & job.inputs.noise_m.keys()
    if not unserved:
        return plan
    # The margin must not cost a sensor that is only just within reach.
    sensors = (job.inputs.sensors[s.id] if s.id in unserved else s for s in widened.sensors)
    settings = replace(plan.settings, reoptimise=False)
    return _replan(plan, replace(exact, sensors=tuple(sensors)), settings, job)


def _solve(job: Job, whole: Field) -> Plan:
    settings = localise(flat.to_settings(job.inputs.parameters), whole)
    whole, previous = _with_terrain(job, whole, settings), job.previous
    if previous is None:
        return planning.plan(whole, settings)

    changes = flat.differences(job.before.parameters, job.inputs.parameters)
    new_frame = whole.geographic and job.before.origin not in (None, whole.origin)
    moves = [name for name in changes if _moves_a_drone(name, previous)]
    if job.flying and (moves or new_frame):
        what = moves[0] if moves else "the origin"
        raise InputError(f"{what} cannot change until every drone has landed")
    afresh = job.afresh or new_frame or any(map(_needs_optimising, changes))
    unread = tuple(sensor for sensor in whole.sensors if sensor.id not in job.skipped)
    if afresh and unread and not job.flying:
        stays = job.deployed and not new_frame and "home" not in changes
        home = settings.home or (previous.settings.home if stays else whole.centre)
        settings = replace(settings, home=home)
        previous = planning.plan(replace(whole, sensors=unread), settings)
        if all(state.available for state in job.states):
            return previous
        afresh = False
    return _replan(previous, whole, replace(settings, reoptimise=True) if afresh else settings, job)


def _replan(previous: Plan, whole: Field, settings: Settings, job: Job) -> Plan:
    settings = replace(settings, home=settings.home or previous.settings.home)
    return planning.replan(previous, whole, settings, collected=job.skipped, states=job.states)


def _with_zones(job: Job) -> Field:
    """Add the files' zones and boundary. A replan after a fault must not depend on those files."""
    whole, site = job.inputs.field, flat.to_site(job.inputs.parameters)
    if not (site.no_fly or site.keep_in):
        return whole
    from wsn_mission_planner.formats.zones.loading import holds, pads_of, with_zones

    pads = pads_of(localise(flat.to_settings(job.inputs.parameters), whole))
    kept = job.previous and job.previous.field
    if job.previous and kept and not job.reread_zones and _site(job.inputs) == _site(job.before):
        known = {(sensor.x, sensor.y) for sensor in job.before.sensors.values()}
        known |= {drone.pad for drone in job.previous.drones}
        if holds(kept, {*pads, *((sensor.x, sensor.y) for sensor in whole.sensors)} - known):
            limits = {name: getattr(kept, name) for name in ("zones", "keep_in", "zone_window")}
            from_files = (text for text in kept.warnings if text not in job.before.warnings)
            return replace(whole, **limits).with_warnings(from_files)
    if job.previous and job.before.origin == job.inputs.origin:
        pads += [drone.pad for drone in job.previous.drones if job.deployed]
    return with_zones(whole, site, [*pads, *(s.position for s in job.states if s.position)])


def _with_terrain(job: Job, whole: Field, settings: Settings) -> Field:
    """Add the ground. The raster is read again only if it is another, or the field has grown."""
    site, kept = flat.to_site(job.inputs.parameters), job.previous and job.previous.field
    if site.terrain is None:
        return whole
    from wsn_mission_planner.formats.terrain.loading import has_room, with_terrain

    if kept and kept.terrain and _ground(job.inputs) == _ground(job.before):
        from_files = (text for text in kept.warnings if text.startswith(site.terrain))
        whole = replace(whole, terrain=kept.terrain).with_warnings(from_files)
        if has_room(whole, settings):
            return whole
    return with_terrain(whole, site.terrain, settings, unit=site.terrain_unit)


def _ground(inputs: Inputs) -> object:
    site = flat.to_site(inputs.parameters)
    return site.terrain, site.terrain_unit, inputs.origin


def _site(inputs: Inputs) -> object:
    sent = inputs.zones, inputs.keep_in, inputs.origin, inputs.geographic
    return flat.to_site(inputs.parameters), sent


def _moves_a_drone(name: str, previous: Plan) -> bool:
    own = (
        f"fleet.{drone.name}.{what}" for drone in previous.drones for what in ("pad", "altitude")
    )
    return name in _PADS_AND_LEVELS or name in own


def _needs_optimising(name: str) -> bool:
    return name not in _NO_OPTIMISATION
