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

__all__ = [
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
]

INK = "#1f2933"
MUTED = "#66727f"
GRID = "#e3e7eb"
GROUND = "#fbfbf9"
RANGE = "#e8f0f4"
RANGE_EDGE = "#c3d3dd"
