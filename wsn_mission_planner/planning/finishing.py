"""The last step of every plan: its bound, its warnings, and the independent check."""

from dataclasses import replace

from wsn_mission_planner.model import Plan
from wsn_mission_planner.planning.airspace.heights import height_warnings
from wsn_mission_planner.planning.bounds.objective import lower_bound
from wsn_mission_planner.planning.control import Control
from wsn_mission_planner.planning.fleet import fleet_warnings, margin_warnings
from wsn_mission_planner.planning.survey_warnings import survey_warnings
from wsn_mission_planner.planning.terrain.setup import terrain_warnings
from wsn_mission_planner.verification import verify


def finished(plan: Plan, control: Control) -> Plan:
    """Return the plan complete, or raise `PlanError` if it must not be flown."""
    pool = control.begin("checking")
    warnings = (
        *survey_warnings(plan),
        *plan.field.warnings,
        *fleet_warnings(plan.drones, plan.settings),
        *margin_warnings(plan.field, plan.settings),
        *height_warnings(plan.field, plan.settings, plan.drones),
        *terrain_warnings(plan),
        *_quality_warnings(plan),
    )
    plan = replace(plan, lower_bound=lower_bound(plan), warnings=warnings)
    verify(plan)
    pool.report(1.0)
    return plan


def _quality_warnings(plan: Plan) -> list[str]:
    least = plan.settings.min_quality
    poor = [stop for stop in plan.stops if stop.quality < least - 1e-6]
    if plan.two_phase_value is None or not poor:
        return []
    return [
        f"{len(poor)} of the sensors are read below min_quality {least:g}, because no drone can "
        f"get nearer; the first is {poor[0].sensors[0]!r}"
    ]
