"""Add what the planner's own files hold to a job's field: zones, a boundary and the terrain."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from wsn_mission_planner.formats.fields import localise
from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.model import Field, Settings

if TYPE_CHECKING:
    from wsn_mission_planner.mission.replanning.job import Job


def field_and_settings(job: Job) -> tuple[Field, Settings]:
    """Return the whole field, and the settings with their home and pads in its frame."""
    whole = _with_zones(job)
    settings = localise(flat.to_settings(job.inputs.parameters), whole)
    return _with_terrain(job, whole, settings), settings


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
