"""Text as triangles, because Gazebo's renderer draws no text."""

from functools import cache, reduce

import numpy as np
import shapely
from numpy.typing import NDArray

_LONGEST_EDGE = 0.12  # short enough for a Delaunay triangulation to follow a letter's outline
_OUTLINE_POINTS = 10.0  # the size at which curves are flattened


def lettering(text: str) -> tuple[NDArray[np.float64], float]:
    """Return the corners (n, 3, 2) of a line of text whose font size is 1, and its width."""
    parts, width = [np.empty((0, 3, 2))], 0.0
    for character in text:
        triangles, advance = _letter(character)
        parts.append(triangles + np.array([width, 0.0]))
        width += advance
    return np.concatenate(parts), width


@cache
def _letter(character: str) -> tuple[NDArray[np.float64], float]:
    from matplotlib.font_manager import FontProperties  # slow to import
    from matplotlib.textpath import TextPath

    if character.isspace():
        return np.empty((0, 3, 2)), 0.35
    font = FontProperties(family="DejaVu Sans", weight="bold")  # Matplotlib ships it
    rings = TextPath((0, 0), character, size=_OUTLINE_POINTS * 2, prop=font).to_polygons()
    polygons = (shapely.Polygon(np.array(ring) / (_OUTLINE_POINTS * 2)) for ring in rings)
    outline = reduce(shapely.symmetric_difference, map(shapely.make_valid, polygons))
    triangles = shapely.get_parts(
        shapely.delaunay_triangles(shapely.segmentize(outline, _LONGEST_EDGE))
    )
    inside = triangles[shapely.contains(outline, shapely.centroid(triangles))]
    left, _, right, _ = outline.bounds
    corners = shapely.get_coordinates(inside).reshape(-1, 4, 2)[:, :3]
    return corners - np.array([left - 0.05, 0.0]), right - left + 0.1
