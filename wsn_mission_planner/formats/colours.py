"""The colours of a plan's parts, as `#rrggbb`: the same in an exported map as in a picture."""

from wsn_mission_planner.model import Plan

# From the palettes of Okabe and Ito and of Tol, which colour-blind readers can tell apart.
_DRONES = ("#0072b2", "#d55e00", "#aa4499", "#009e73", "#e69f00", "#332288", "#56b4e9", "#882255")

# Teal against amber and red, and unlike in lightness too, so that hue is never the only cue.
RATING_COLOURS = {"Excellent": "#0f766e", "Good": "#99e2d0", "Fair": "#fbbf24", "Poor": "#b91c1c"}

SENSOR = "#3e4c59"
NO_FLY = "#c2413b"
OBSTACLE = "#6b6258"
OTHER_HEIGHTS = "#7b8fa6"
KEEP_IN = "#2e7d32"
UNSERVED = "#d7191c"


def drone_colour(index: int) -> str:
    """Return the colour of the drone at this place in `plan.drones`. Eight colours repeat."""
    return _DRONES[index % len(_DRONES)]


def drone_colours(plan: Plan) -> dict[str, str]:
    """Return each drone's colour under its name."""
    return {drone.name: drone_colour(index) for index, drone in enumerate(plan.drones)}
