"""Put a plan's surface in the search's terms."""

from typing import Any

import numpy as np

from wsn_mission_planner.model.terrain import USUAL_ERROR_M, Surface
from wsn_mission_planner.search.kernels.geometry.relief import measure_horizons
from wsn_mission_planner.search.kernels.state.records import FRAME, Relief

# A drone is this far above a sensor's horizon: a quarter of their distance, and at most 10 m.
_MARGIN_PER_M, _MOST_MARGIN_M = 0.25, 10.0


def relief_of(surface: Surface | None, lowest_level_m: float = 0.0) -> Relief:
    """Return the tables of the ground and of the surface. Flat ground has blank ones."""
    frame = np.zeros(1, FRAME)[0]
    if surface is None:
        frame["per_m"] = 1.0
        return Relief(frame, np.zeros((2, 2)), np.zeros((2, 2)), np.zeros((2, 2)))
    grid = surface.grid
    frame["west"], frame["south"], frame["per_m"] = grid.west_m, grid.south_m, 1 / grid.spacing_m
    frame["margin_per_m"] = _MARGIN_PER_M
    frame["most_margin_m"] = min(_MOST_MARGIN_M, lowest_level_m / 2)
    terrain = surface.terrain
    doubt_m = np.fmax(0.0, terrain.error.z_m - USUAL_ERROR_M)
    frame["pad_error_m"], frame["most_doubt_m"] = terrain.pad_error_m, doubt_m.max()
    return Relief(frame, terrain.ground.z_m.copy(), grid.z_m.copy(), doubt_m)


def horizons_m(relief: Relief, sensors: Any, places: Any) -> Any:
    """Return how far above each sensor its horizon is over a place, and the margin to add."""
    lines = np.ascontiguousarray(np.column_stack([sensors, places]), dtype=float)
    found_m = np.zeros((2, len(lines)))
    measure_horizons(relief, lines, found_m[0], found_m[1])
    return found_m
