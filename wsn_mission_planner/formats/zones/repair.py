"""Make a polygon of rings that may cross or touch themselves."""

from collections.abc import Sequence

import numpy as np
import shapely

from wsn_mission_planner.formats.zones.frame import Floats, Shape
from wsn_mission_planner.formats.zones.record import UnreadableError

# A ring is slightly broken if its largest loop holds this share of all that it encloses.
_SLIGHT = 0.9


def repaired(rings: Sequence[Floats], doubts: list[str], *, inwards: bool) -> Shape:
    """Return a valid shape that holds all that the rings may mean, or only what they surely do.

    Outwards, a spike stays as a line, which the caller widens.
    """
    if len(np.unique(rings[0], axis=0)) < 3:
        raise UnreadableError("is a broken polygon: it has fewer than 3 corners")
    holes = [ring for ring in rings[1:] if len(ring) >= 3]
    given = shapely.Polygon(rings[0], holes)
    if given.is_valid:
        return given
    outline = shapely.LineString([*rings[0], rings[0][0]])
    loops = _loops(outline)
    filled = shapely.union_all(loops)
    is_slight = len(loops) > 0 and shapely.area(loops).max() >= _SLIGHT * filled.area
    if inwards:
        if not is_slight:
            raise UnreadableError("is a broken polygon: its outline crosses itself")
        doubts.append("a broken polygon, repaired inwards")
        cuts = [shapely.union_all(_loops(shapely.LineString([*h, h[0]]))) for h in holes]
        return shapely.difference(loops[shapely.area(loops).argmax()], shapely.union_all(cuts))
    # Loops that all run the same way round only touch; a bow tie's run opposite ways.
    if not (is_slight or (filled.area and shapely.Polygon(rings[0]).area >= _SLIGHT * filled.area)):
        # Its corners are probably out of order, and the hull holds every order of them.
        doubts.append("a badly broken polygon, replaced by its convex hull")
        return outline.convex_hull
    doubts.append("a broken polygon, repaired outwards")
    for hole in map(shapely.Polygon, holes):
        if hole.is_valid and filled.covers(hole):
            filled = filled.difference(hole)
        else:  # a second outline, as some programs write a polygon of several parts
            filled = filled.union(hole.convex_hull if not hole.is_valid else hole)
    return shapely.GeometryCollection([filled, outline.difference(filled)])


def _loops(line: Shape) -> Shape:
    return shapely.get_parts(shapely.polygonize([shapely.union_all(line)]))
