"""What the sensors' file shows that the settings do not allow for."""

from wsn_mission_planner.model import Plan

# A handheld receiver puts flat ground this far out, in height or to the side.
_RECEIVER_ERROR_M = 5.0


def survey_warnings(plan: Plan) -> list[str]:
    """Warn of hills under a plan for flat ground, and of a datum less exact than the clearance."""
    field, clearance_m = plan.field, plan.settings.clearance
    warnings = []
    lowest_m = min((drone.altitude_m for drone in plan.drones), default=0.0)
    # The ground between the sensors rises further than they show, so half the height is enough.
    if field.terrain is None and field.relief_m > max(lowest_m / 2, _RECEIVER_ERROR_M):
        warnings.append(
            f"the sensors' own elevations differ by {field.relief_m:,.0f} m, but the plan takes "
            f"the ground as flat and flies {lowest_m:g} m above the pad, so a drone may hit the "
            "ground: give an elevation model with --terrain"
        )
    is_near_things = clearance_m or field.zones or field.keep_in
    if field.datum_error_m > (clearance_m if is_near_things else _RECEIVER_ERROR_M):
        warnings.append(
            f"the shift from the file's datum to that of GPS is accurate only to "
            f"{field.datum_error_m:g} m, which is more than the clearance of {clearance_m:g} m: "
            "raise --clearance and --position-error to cover it, or convert the file to WGS 84"
        )
    return warnings
