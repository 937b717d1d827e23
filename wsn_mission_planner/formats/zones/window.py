"""Choose the part of the map whose zones are read: the mission, and a margin for detours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from wsn_mission_planner.formats.zones.frame import Shape
from wsn_mission_planner.formats.zones.shapes import Drawn, polygons_in
from wsn_mission_planner.formats.zones.zone_file import ZoneFile
from wsn_mission_planner.model import InputError, Point
from wsn_mission_planner.model.limits import MAX_ZONE_VERTICES, MAX_ZONES

# A record that cannot be read stops the plan if it may lie this near the mission.
NEAR_M = 5_000.0
# Each margin is tried in turn, and taken if it holds at most so many zones and corners. Planning
# slows with the corners, so a wide margin is worth only a few of them.
_FEW, _MOST = (100, 2_000), (MAX_ZONES, MAX_ZONE_VERTICES)
_MARGINS_M = {20_000.0: _FEW, 10_000.0: _FEW, NEAR_M: _FEW, 2_000.0: (300, 6_000)}
_MARGINS_M |= {1_000.0: _MOST, 500.0: _MOST, 200.0: _MOST}
# Many records whose boxes touch an area do not touch it themselves.
_BOXES_A_ZONE = 10
_SMOOTHING_M = (0.5, 2.0, 10.0)
# Zones are cut this far outside the window, so that the cut is no edge to fly along.
_OVERLAP_M = 10.0


@dataclass(frozen=True)
class Window:
    """An area, and each file's records within it. `is_partial`: some zone lies outside it."""

    area: Shape
    margin_m: float
    drawn: list[list[Drawn]]
    is_partial: bool

    def fits(self, most_zones: int, most_corners: int) -> bool:
        """Whether it holds no more zones and corners than these."""
        shapes = [shape for found in self.drawn for each in found for shape, _ in each.parts]
        polygons = [polygon for shape in shapes for polygon in polygons_in(shape)]
        corners = sum(shapely.get_num_coordinates(polygon) - 1 for polygon in polygons)
        return len(polygons) <= most_zones and corners <= most_corners


def mission_area(places: Sequence[Point]) -> Shape:
    """Return the smallest rectangle, at any angle, that holds the places."""
    hull = shapely.convex_hull(shapely.multipoints(places))
    return shapely.oriented_envelope(hull.buffer(1, cap_style="square", join_style="mitre"))


def choose_window(files: Sequence[ZoneFile], mission: Shape) -> Window:
    """Return the widest window that holds no unreadable record, and not too many zones."""
    for margin_m, most in _MARGINS_M.items():
        area = mission.buffer(margin_m, join_style="mitre")
        is_crowded = sum(file.count_near(area) for file in files) > _BOXES_A_ZONE * most[0]
        if is_crowded or not (window := _window(files, area, margin_m)):
            continue
        if window.fits(*most):
            return window
        for tolerance_m in _SMOOTHING_M if most == _MOST else ():
            if (smoothed := _smoothed(window, tolerance_m)).fits(*most):
                return smoothed
    raise InputError(
        f"{', '.join(str(file.source.path) for file in files)}: within {min(_MARGINS_M):g} m of "
        f"the mission lie more than the limit of {MAX_ZONES:,} zones or {MAX_ZONE_VERTICES:,} "
        "corners"
    )


def _window(files: Sequence[ZoneFile], area: Shape, margin_m: float) -> Window | None:
    """Return the window, or None if an unreadable record lies in its outer part."""
    knife = area.buffer(_OVERLAP_M, join_style="mitre")
    shapely.prepare(knife)
    drawn, is_partial = [], False
    for file in files:
        found, faults = file.near(area)
        if faults and margin_m > NEAR_M:
            return None
        if faults:
            more = f" ({len(faults) - 1:,} more cannot be read either)" if faults[1:] else ""
            raise InputError(f"{file.source.path}: {faults[0]}{more}")
        shapes = [shape for each in found for shape, _ in each.parts]
        is_partial |= len(found) < file.count or not shapely.covers(knife, shapes).all()
        cut = (_cut(each, knife) for each in found)
        drawn.append(
            [new for new, old in zip(cut, found, strict=True) if new.parts or not old.parts]
        )
    return Window(area, margin_m, drawn, is_partial)


def _cut(drawn: Drawn, knife: Shape) -> Drawn:
    parts = [
        (shape if knife.covers(shape) else shape.intersection(knife), heights)
        for shape, heights in drawn.parts
    ]
    return replace(drawn, parts=[part for part in parts if part[0].area > 0])


def _smoothed(window: Window, tolerance_m: float) -> Window:
    """Return the window with its zones drawn with fewer corners, and a little larger."""

    def smooth(drawn: Drawn) -> Drawn:
        outwards_m = 1.05 * tolerance_m * (-1 if drawn.is_keep_in else 1)
        parts = [
            (shape.simplify(tolerance_m).buffer(outwards_m, join_style="mitre", mitre_limit=2), h)
            for shape, h in drawn.parts
        ]
        doubt = f"too many corners, so smoothed by {tolerance_m:g} m to the safe side"
        return replace(drawn, parts=parts, doubts=[*drawn.doubts, doubt])

    return replace(window, drawn=[list(map(smooth, found)) for found in window.drawn])
