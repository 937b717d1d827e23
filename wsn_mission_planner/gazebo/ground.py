"""The ground under a mission: its extent, and the mesh and the chequered texture that show it."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wsn_mission_planner.model import Drone, Field

MESH_NAME, TEXTURE_NAME = "ground.obj", "ground.png"
_LEAST_MARGIN_M = 100.0
_MARGIN_SPANS = 1.5  # of the mission's size, so that the first view is all ground
_GRASS_RGB = np.array([140, 165, 115])
_CHECKS, _CHECK_PIXELS = 10, 50  # along the side of a square, and of a check


@dataclass(frozen=True)
class Ground:
    """A rectangle under everything, given by its centre and its size, and ruled in squares."""

    x: float
    y: float
    width_m: float
    depth_m: float
    square_m: float


def ground_under(field: Field, drones: Sequence[Drone]) -> Ground:
    """Return a ground that reaches past every sensor, zone and pad."""
    places = [(sensor.x, sensor.y) for sensor in field.sensors] + [drone.pad for drone in drones]
    span_m = max(20.0, float(np.ptp(places, axis=0).max()))
    points = np.array(places + [corner for zone in field.zones for corner in zone.outline])
    low, high = points.min(axis=0), points.max(axis=0)
    x, y = ((low + high) / 2).tolist()
    width_m, depth_m = (high - low + 2 * max(_LEAST_MARGIN_M, _MARGIN_SPANS * span_m)).tolist()
    return Ground(x, y, width_m, depth_m, 10.0 ** math.floor(math.log10(span_m / 2)))


def ground_mesh(ground: Ground) -> str:
    """Return the surface as Wavefront OBJ, measured from its centre. One texture is one square."""
    east, north = np.meshgrid(
        np.array([-0.5, 0.5]) * ground.width_m, np.array([-0.5, 0.5]) * ground.depth_m
    )
    up = np.zeros_like(east)
    rise_north, rise_east = np.gradient(up, north[:, 0], east[0])
    normals = np.stack([-rise_east, -rise_north, np.ones_like(up)], axis=-1).reshape(-1, 3)
    corners = np.stack([east, north, up], axis=-1).reshape(-1, 3)
    in_squares = (corners[:, :2] + np.mod((ground.x, ground.y), ground.square_m)) / ground.square_m
    number = np.arange(1, east.size + 1).reshape(east.shape)
    a, b, c, d = number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]
    faces = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    text = io.StringIO()
    np.savetxt(text, corners, "v %.2f %.2f %.2f")
    np.savetxt(text, in_squares, "vt %.4f %.4f")
    np.savetxt(text, normals / np.linalg.norm(normals, axis=1, keepdims=True), "vn %.3f %.3f %.3f")
    np.savetxt(text, np.repeat(faces, 3, axis=1), "f %d/%d/%d %d/%d/%d %d/%d/%d")
    return text.getvalue()


def ground_texture() -> bytes:
    """Return a PNG of one square: a pale edge, ten checks a side, and a grain for near views."""
    from matplotlib.image import imsave  # slow to import

    random = np.random.default_rng(0)
    checks = np.indices((_CHECKS, _CHECKS)).sum(axis=0) % 2 * 5 + random.normal(
        0, 2, (_CHECKS,) * 2
    )
    shade = np.kron(checks, np.ones((_CHECK_PIXELS, _CHECK_PIXELS)))
    shade += np.kron(random.integers(-3, 4, np.array(shade.shape) // 2), np.ones((2, 2)))
    shade[:3] = shade[-3:] = shade[:, :3] = shade[:, -3:] = 30
    picture = io.BytesIO()
    imsave(picture, (_GRASS_RGB + shade[..., None]).astype(np.uint8), format="png")
    return picture.getvalue()
