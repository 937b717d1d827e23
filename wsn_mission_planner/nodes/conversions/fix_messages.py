"""A sensor's own satellite fix as a field of one sensor."""

import math
from collections.abc import Sequence

from sensor_msgs.msg import NavSatFix, NavSatStatus

from wsn_mission_planner.model import Field, InputError, Origin, Sensor

# A circle of this many standard deviations holds 95% of a normal error in the plane.
_SIGMAS_FOR_95_PERCENT = math.sqrt(-2 * math.log(0.05))


def field_from_fix(sensor_id: str, fix: NavSatFix) -> Field:
    """Return the sensor at 0,0 of a frame centred on it. Raises `InputError` without a position."""
    if not sensor_id:
        raise InputError("its header.frame_id must be the sensor's id")
    # A driver that never sets the status leaves it at STATUS_UNKNOWN, which is taken on trust.
    is_unset = fix.latitude == fix.longitude == 0 or math.isnan(fix.latitude + fix.longitude)
    if fix.status.status == NavSatStatus.STATUS_NO_FIX or is_unset:
        raise InputError("its receiver has no position")
    is_known = fix.position_covariance_type != NavSatFix.COVARIANCE_TYPE_UNKNOWN
    error_m = _error_m(fix.position_covariance.tolist()) if is_known else None
    # Simulators often leave a covariance at zero that they mark as known.
    sensor = Sensor(sensor_id, 0.0, 0.0, position_error_m=error_m or None)
    return Field((sensor,), origin=Origin(fix.latitude, fix.longitude), geographic=True)


def _error_m(covariance: Sequence[float]) -> float:
    """Return the long half-axis of the 95% ellipse of an east-north-up covariance."""
    east, shared, north = covariance[0], covariance[1], covariance[4]
    if not (east >= 0 and north >= 0 and math.isfinite(east + shared + north)):
        raise InputError("its covariance must be finite and not negative")
    largest = (east + north) / 2 + math.hypot((east - north) / 2, shared)
    return _SIGMAS_FOR_95_PERCENT * math.sqrt(largest)
