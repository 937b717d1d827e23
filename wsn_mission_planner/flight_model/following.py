"""Give a path the heights of a flight level over hills, with few added waypoints."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from wsn_mission_planner.model import InputError, Waypoint
from wsn_mission_planner.model.height_grid import PROFILE_ERROR_M, HeightGrid

# A change of slope this near a corner is made at the corner, if it can be.
_SHORTEST_LEG_M = 5.0


def follow(
    surface: HeightGrid, level_m: float, tolerance_m: float, waypoints: Sequence[Waypoint]
) -> list[Waypoint]:
    """Return the waypoints with their z, and more of them where the slope must change.

    The path stays within `tolerance_m` of `level_m` over the surface. Its ends and its halts are
    exactly on that level.

    Raises:
        InputError: The path crosses ground that is not known.
    """
    xy = np.array([waypoint[:2] for waypoint in waypoints], dtype=float)
    corners_m = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(xy, axis=0).T))])
    along_m, z_m = surface.profile(xy)
    for gap in np.flatnonzero(np.isnan(z_m)):
        x, y = (np.interp(along_m[gap], corners_m, axis) for axis in xy.T)
        raise InputError(f"the terrain has no height at x {x:,.0f} m, y {y:,.0f} m, on a route")
    corners = np.searchsorted(along_m, corners_m)
    halts = corners[[waypoint.halts for waypoint in waypoints]]
    fixed = np.unique([0, *halts, len(along_m) - 1]).tolist()
    # Each point's distance from the nearest corner, which is 0 at a corner.
    after = np.searchsorted(corners_m, along_m).clip(1, len(corners_m) - 1)
    room_m = np.minimum(along_m - corners_m[after - 1], corners_m[after] - along_m)
    is_welcome = (room_m == 0) | (room_m >= _SHORTEST_LEG_M)
    profile = along_m.tolist(), z_m.tolist(), is_welcome.tolist()
    kept = [0, *_slope_changes(*profile, fixed, tolerance_m - PROFILE_ERROR_M)]

    heights_m = np.interp(corners_m, along_m[kept], z_m[kept]) + level_m
    added = np.setdiff1d(kept, corners)
    x, y = (np.interp(along_m[added], corners_m, axis).tolist() for axis in xy.T)
    points = list(zip(x, y, (z_m[added] + level_m).tolist(), strict=True))
    ends, first, followed = np.searchsorted(added, corners).tolist(), 0, []
    for waypoint, z, end in zip(waypoints, heights_m.tolist(), ends, strict=True):
        followed += [Waypoint(*point, waypoint.speed_m_s) for point in points[first:end]]
        followed.append(waypoint._replace(z=z))
        first = end
    return followed


def _slope_changes(
    along_m: list[float],
    z_m: list[float],
    is_welcome: list[bool],
    fixed: list[int],
    tolerance_m: float,
) -> Iterator[int]:
    """Yield points of the profile: from each, the furthest that one straight leg can reach."""
    start = 0
    for end in fixed[1:]:
        while start < end:
            least, most, best, last = -math.inf, math.inf, None, start + 1
            start_m, start_z_m = along_m[start], z_m[start]
            for point in range(start + 1, end + 1):
                run_m, rise_m = along_m[point] - start_m, z_m[point] - start_z_m
                if least * run_m <= rise_m <= most * run_m:
                    best, last = point if is_welcome[point] else best, point
                least = max(least, (rise_m - tolerance_m) / run_m)
                most = min(most, (rise_m + tolerance_m) / run_m)
                if least > most:
                    break
            yield (start := best or last)
