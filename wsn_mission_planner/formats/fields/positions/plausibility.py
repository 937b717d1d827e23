"""Signs that coordinates are not what they were taken for."""

import math
from collections.abc import Sequence
from statistics import median_low

from wsn_mission_planner.model import Origin, Point

_STRAY_FACTOR = 5
_STRAY_GAP_M = 500.0
_STRAY_SHARE = 0.05
_STRAYS_OF_A_SMALL_FIELD = 3
# Many sensors at a distance are a second site, unless no one field could hold both.
_ELSEWHERE_GAP_M = 1_000_000.0
_SAMPLE_SIZE = 1_000


def fits_degrees(longitude: float, latitude: float) -> bool:
    """Whether the two could be a place on Earth; some keep longitudes from 0 to 360."""
    return -180 <= longitude <= 360 and abs(latitude) <= 90


def look_like_degrees(xs: Sequence[float], ys: Sequence[float]) -> bool:
    """Whether sensors in metres would be absurdly close together for how finely they are given."""
    step = len(xs) // _SAMPLE_SIZE + 1
    points = [point for point in zip(xs[::step], ys[::step], strict=True) if point != (0, 0)]
    if are_huddled(points, within=10):
        return True
    if len(set(points)) < 3:
        return False
    # A few mistyped rows must not make the rest pass for metres.
    middle = median_low(x for x, _ in points), median_low(y for _, y in points)
    nearest = sorted(set(points), key=lambda point: math.dist(point, middle))
    return are_huddled(nearest[: math.ceil(2 * len(nearest) / 3)], within=1)


def are_huddled(points: Sequence[Point], within: float) -> bool:
    """Whether finely given points that could be degrees lie this close together, away from 0,0."""
    if not points or not all(fits_degrees(x, y) or fits_degrees(y, x) for x, y in points):
        return False
    xs, ys = zip(*points, strict=True)
    span = max(_span(xs), _span(ys))
    if span >= within or min(math.hypot(x, y) for x, y in points) <= max(span, 1.5):
        return False
    decimals = 1 if 0 < span < 0.5 else 3
    return sum(round(value, decimals) != value for value in (*xs, *ys)) >= len(points)


def strays(xs: Sequence[float], ys: Sequence[float]) -> dict[int, float]:
    """Return the few points that lie far beyond all others, with their distance from the middle."""
    middle_x, middle_y = median_low(xs), median_low(ys)
    distances = [math.hypot(x - middle_x, y - middle_y) for x, y in zip(xs, ys, strict=True)]
    ordered = sorted(distances)
    total = len(ordered)
    few = max(1, min(_STRAYS_OF_A_SMALL_FIELD, total // 4), int(_STRAY_SHARE * total))
    for count in range(total // 2 + 1, total):
        near, far = ordered[count - 1], ordered[count]
        gap_m = _STRAY_GAP_M if total - count <= few else _ELSEWHERE_GAP_M
        if far > _STRAY_FACTOR * near and far - near > gap_m:
            return {index: d for index, d in enumerate(distances) if d >= far}
    return {}


def doubt_of(origin: Origin) -> str:
    """Return a sentence for when a place and the field disagree, since either may be wrong."""
    from wsn_mission_planner.formats.geo import place_text

    return (
        f"The sensors were read as lying near {place_text(origin.latitude, origin.longitude)}; "
        "if they do not, check their file's signs, --crs and --swap-coordinates"
    )


def _span(values: Sequence[float]) -> float:
    """Return the width of the values, the short way round if they straddle the 180th meridian."""
    wrapped = [value % 360 for value in values]
    return min(max(values) - min(values), max(wrapped) - min(wrapped))
