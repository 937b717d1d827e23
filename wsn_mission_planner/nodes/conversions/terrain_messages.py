"""The hills under a mission, between their dataclass and their ROS message."""

import hashlib
from array import array
from functools import lru_cache

import numpy as np
from std_msgs.msg import Header

from wsn_mission_planner import msg
from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.height_grid import HeightGrid
from wsn_mission_planner.model.values import as_number
from wsn_mission_planner.protocol.messages import Hills


@lru_cache(maxsize=2)
def terrain_id(hills: Hills) -> str:
    """Return a name that differs for different hills."""
    digest = hashlib.sha256(repr((hills.ground.bounds, hills.tolerance_m)).encode())
    for grid in (hills.ground, hills.surface):
        digest.update(grid.z_m.tobytes())
    return digest.hexdigest()[:16]


def hills_to_message(hills: Hills, header: Header) -> msg.Terrain:
    ground = hills.ground
    return msg.Terrain(
        header=header,
        id=terrain_id(hills),
        west_m=ground.west_m,
        south_m=ground.south_m,
        spacing_m=ground.spacing_m,
        columns=ground.z_m.shape[1],
        ground_m=array("f", ground.z_m.astype(np.float32).tobytes()),
        surface_m=array("f", hills.surface.z_m.astype(np.float32).tobytes()),
        tolerance_m=float(hills.tolerance_m),
    )


def hills_from_message(message: msg.Terrain) -> Hills:
    """Raises InputError for grids that make no sense."""
    count, columns = len(message.ground_m), message.columns
    if not columns or count % columns or len(message.surface_m) != count:
        raise InputError("its ground and its surface must have the same whole rows")
    ground, surface = (
        HeightGrid(
            message.west_m, message.south_m, message.spacing_m, np.reshape(z_m, (-1, columns))
        )
        for z_m in (message.ground_m, message.surface_m)
    )
    return Hills(ground, surface, as_number(message.tolerance_m, "tolerance_m", 0.2))
