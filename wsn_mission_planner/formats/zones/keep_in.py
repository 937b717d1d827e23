"""Join the areas that drones stay in."""

from collections.abc import Sequence

import shapely

from wsn_mission_planner.formats.zones.frame import Shape
from wsn_mission_planner.formats.zones.heights import Heights
from wsn_mission_planner.formats.zones.shapes import Drawn, polygons_in, zone_of
from wsn_mission_planner.model import InputError, Zone

# Neighbouring parcels are seldom drawn edge to edge exactly.
_SEAM_M = 0.05


def boundary_of(areas: Sequence[Drawn], earlier: Sequence[Zone]) -> tuple[Zone, ...]:
    """Return where one file's areas, and the earlier boundary if there is one, let drones fly."""
    shapes = [shapely.union_all([shape for shape, _ in area.parts]) for area in areas]
    name = areas[0].record.name if len(areas) == 1 else "boundary"
    allowed = shapely.union_all(shapes)
    if len(polygons_in(allowed)) > 1 or any(p.interiors for p in polygons_in(allowed)):
        allowed = allowed.buffer(_SEAM_M, join_style="mitre").buffer(-_SEAM_M, join_style="mitre")
    # ArduPilot keeps a drone inside all of its inclusion fences, and PX4 inside any one.
    if areas[0].record.is_keep_in and (common := shapely.intersection_all(shapes)).area:
        allowed = common
    ceilings_m = [zone.ceiling_m for zone in earlier if zone.ceiling_m is not None]
    ceilings_m += [ceiling_m for area in areas for ceiling_m in _ceilings_m(area)]
    if earlier:
        allowed = allowed.intersection(shapely.union_all([zone.polygon for zone in earlier]))
    return _zones(name, allowed, min(ceilings_m, default=None))


def _ceilings_m(area: Drawn) -> list[float]:
    ceilings_m = []
    for _, heights in area.parts:
        if heights.ceiling_m is not None and not heights.ceiling_above_sea:
            ceilings_m.append(heights.ceiling_m)
        if heights.ceiling_above_sea or heights.floor_m or heights.height_m:
            area.doubts.append(
                "a boundary with a height, a floor or a ceiling above the sea, which is not "
                "checked: only its outline and a ceiling above the ground are"
            )
    return ceilings_m


def _zones(name: str, allowed: Shape, ceiling_m: float | None) -> tuple[Zone, ...]:
    polygons = polygons_in(allowed)
    if not polygons:
        raise InputError("its boundary has no area in common with the one given before it")
    heights = Heights(ceiling_m=ceiling_m)
    return tuple(
        zone_of(name if len(polygons) == 1 else f"{name} (part {number})", polygon, heights)
        for number, polygon in enumerate(polygons, 1)
    )
