"""Put a plan on Earth."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.model import InputError, Origin, Plan, Point

# MAVLink counts in units of 1e-7 degrees, which is a centimetre.
DEGREE_DIGITS = 7
_IF_ON_A_GRID = "If its x and y are eastings and northings, as in UTM, plan again with --crs"
# No site measures from a 0,0 this far away, and no UTM easting is less.
_GRID_M = 100_000.0


def with_origin(plan: Plan, origin: Point | None) -> Plan:
    """Return the plan with its 0,0 at `origin`, a latitude and a longitude, if one is given."""
    if (origin or plan.field.origin) and not plan.field.geographic:
        _refuse_grid_coordinates(plan)
    if origin is None:
        return plan
    given, own = Origin(*origin), plan.field.origin
    if plan.field.geographic and given != own:
        raise InputError(
            "the plan's sensors are already places on Earth, and --origin would move the mission "
            "away from them: leave it out"
        )
    if plan.field.terrain and own not in (None, given):
        raise InputError(
            "the plan follows the terrain round its own origin, and --origin would move it onto "
            "other ground: leave it out, or plan again with it"
        )
    return replace(plan, field=replace(plan.field, origin=given))


def frame_of(plan: Plan) -> LocalFrame:
    """Return the plan's frame, or say that it has no place on Earth."""
    if plan.field.origin is None:
        raise InputError(
            "the plan is in metres and has no place on Earth: give --origin LAT,LON, "
            f"the latitude and longitude of its 0,0. {_IF_ON_A_GRID}"
        )
    return LocalFrame(plan.field.origin)


def places(frame: LocalFrame, points: Sequence[Point]) -> list[Point]:
    """Return the latitude and longitude of each point."""
    xs, ys = np.reshape(points, (-1, 2)).T
    degrees = np.column_stack(frame.to_geographic(xs, ys)).round(DEGREE_DIGITS)
    return [(latitude, longitude) for latitude, longitude in degrees.tolist()]


def _refuse_grid_coordinates(plan: Plan) -> None:
    """A grid's 0,0 is no origin: its north and its scale are not those of the local frame."""
    nearest_m = min((math.hypot(s.x, s.y) for s in plan.field.sensors), default=0.0)
    if nearest_m > _GRID_M:
        raise InputError(
            f"the nearest sensor is {nearest_m / 1000:,.0f} km from the plan's 0,0, so the mission "
            f"would lie that far from --origin. {_IF_ON_A_GRID}"
        )
