"""All that a picture of a plan is drawn with: the colours of its parts, and the background."""

from wsn_mission_planner.formats.colours import (
    NO_FLY,
    OBSTACLE,
    RATING_COLOURS,
    SENSOR,
    UNSERVED,
    drone_colour,
    drone_colours,
)
from wsn_mission_planner.model import Plan

__all__ = [
    "CONTOUR",
    "EARTH",
    "GRID",
    "GROUND",
    "INK",
    "MUTED",
    "NO_FLY",
    "OBSTACLE",
    "RANGE",
    "RANGE_EDGE",
    "RATING_COLOURS",
    "SENSOR",
    "UNSERVED",
    "drone_colour",
    "drone_colours",
    "range_edge",
]

INK = "#1f2933"
MUTED = "#66727f"
GRID = "#e3e7eb"
GROUND = "#fbfbf9"
EARTH = "#e4dcc8"
CONTOUR = "#8c7b5e"
RANGE = "#e8f0f4"
RANGE_EDGE = "#c3d3dd"


def range_edge(plan: Plan) -> str:
    """Return the colour of a range's rim, which is darker over shaded relief."""
    return "#8fa9ba" if plan.field.terrain else RANGE_EDGE
