"""A sortie's height over the ground, as the shapes of a small SVG in the report."""

from typing import NamedTuple

import numpy as np

from wsn_mission_planner.model import Plan, Route
from wsn_mission_planner.model.height_grid import Floats
from wsn_mission_planner.report.relief import profile_of

# The template's viewBox.
_WIDTH, _HEIGHT = 1000, 200
_PADDING = 6
_MOST_STOPS = 150


class ProfileShapes(NamedTuple):
    """Lists of SVG points, and the heights above the sea at the picture's bottom and top."""

    ground: str
    ceiling: str
    flight: str
    stops: str
    bottom_m: float
    top_m: float
    least_m: float
    most_m: float


def profile_shapes(plan: Plan, route: Route) -> ProfileShapes:
    """Return the shapes of a sortie over terrain."""
    assert plan.field.terrain is not None
    profile, ceiling_m = profile_of(plan.field.terrain, route), plan.settings.max_height
    length_m = max(float(profile.along_m[-1]), 1.0)
    along_m = np.linspace(0, length_m, _WIDTH // 2)
    ground_m = np.interp(along_m, profile.along_m, profile.ground_m)
    bottom_m = 10 * float(np.floor(ground_m.min() / 10 - 0.5))
    top_m = min(ground_m.max() + ceiling_m, profile.flight[:, 1].max() + 100)
    top_m = 10 * float(np.ceil(max(top_m, profile.flight[:, 1].max()) / 10))

    def points(rows: Floats) -> list[str]:
        x = _PADDING + rows[:, 0] / length_m * (_WIDTH - 2 * _PADDING)
        y = (top_m - rows[:, 1]) / (top_m - bottom_m) * _HEIGHT
        return [f"{across:.1f},{down:.1f}" for across, down in zip(x, y, strict=True)]

    ground = np.column_stack([along_m, ground_m])
    stops = profile.stops if len(profile.stops) <= _MOST_STOPS else profile.stops[:0]
    return ProfileShapes(
        " ".join(points(np.vstack([(0, bottom_m), ground, (length_m, bottom_m)]))),
        " ".join(points(np.add(ground[::2], (0, ceiling_m)))),
        " ".join(points(profile.flight)),
        "".join(f"M{point}h0" for point in points(stops)),
        bottom_m,
        top_m,
        profile.least_m,
        profile.most_m,
    )
