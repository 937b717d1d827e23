"""The ground's files: a mesh and a texture to look at, and a heightmap to collide with."""

import io
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.gazebo.ground import Ground
from wsn_mission_planner.model.height_grid import Floats

MESH_NAME, TEXTURE_NAME, HEIGHTMAP_NAME = "ground.obj", "ground.png", "heightmap.png"
_MOST_MESH_CELLS, _MOST_HEIGHTMAP_CELLS = 256, 2048  # along a side
_GRASS_RGB = np.array([140, 165, 115])
_CHECKS, _CHECK_PIXELS = 10, 50  # along the side of a square, and of a check
_WHITE = 2**16 - 1


@dataclass(frozen=True)
class Heightmap:
    """A picture of the hills, the place of its middle at its lowest height, and its `<size>`."""

    png: bytes
    origin: tuple[float, float, float]
    size_m: tuple[float, float, float]


def heightmap(ground: Ground) -> Heightmap:
    """Return the hills as Gazebo wants them: square, with a power of two cells along a side."""
    assert ground.hills
    spacing_m, longest = (
        _spacing_m(ground, _MOST_HEIGHTMAP_CELLS),
        max(ground.width_m, ground.depth_m),
    )
    cells = 2 ** math.ceil(math.log2(longest / spacing_m - 1e-9))
    grid = ground.surface(cells + 1, cells + 1, spacing_m)
    lowest_m, relief_m = float(grid.z_m.min()), float(np.ptp(grid.z_m))  # the pads are dug in
    shades = np.round((grid.z_m[::-1] - lowest_m) / relief_m * _WHITE).astype(np.uint16)
    half_m = cells * spacing_m / 2
    # Gazebo divides the size by the number of heights, not by that of the cells between them.
    side_m = (cells + 1) * spacing_m
    origin = (grid.west_m + half_m, grid.south_m + half_m, lowest_m)
    return Heightmap(_png(shades), origin, (side_m, side_m, relief_m))


def ground_mesh(ground: Ground) -> str:
    """Return the surface as Wavefront OBJ, measured from its centre. One texture is one square."""
    east, north, up = _mesh_nodes(ground)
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
    random = np.random.default_rng(0)
    checks = np.indices((_CHECKS, _CHECKS)).sum(axis=0) % 2 * 5
    shade = np.kron(checks + random.normal(0, 2, checks.shape), np.ones((_CHECK_PIXELS,) * 2))
    shade += np.kron(random.integers(-3, 4, np.array(shade.shape) // 2), np.ones((2, 2)))
    shade[:3] = shade[-3:] = shade[:, :3] = shade[:, -3:] = 30
    return _png((_GRASS_RGB + shade[..., None]).astype(np.uint8))


def _mesh_nodes(ground: Ground) -> tuple[Floats, Floats, Floats]:
    if ground.hills is None:
        across, up = np.array([0, ground.width_m]), np.zeros((2, 2))
        along = np.array([0, ground.depth_m])
    else:
        step_m = _spacing_m(ground, _MOST_MESH_CELLS)
        across, along = (
            np.arange(0, m + step_m / 2, step_m) for m in (ground.width_m, ground.depth_m)
        )
        up = ground.surface(len(across), len(along), step_m).z_m
    east, north = np.meshgrid(across - ground.width_m / 2, along - ground.depth_m / 2)
    return east, north, up


def _spacing_m(ground: Ground, most_cells: int) -> float:
    """Return the least multiple of the hills' own spacing that makes no more cells along a side."""
    assert ground.hills
    cells: int = max(ground.hills.z_m.shape) - 1
    return ground.hills.spacing_m * math.ceil(cells / most_cells)


def _png(pixels: NDArray[np.uint8] | NDArray[np.uint16]) -> bytes:
    from PIL import Image  # Matplotlib's, which writes no PNG of 16 bits itself

    picture = io.BytesIO()
    Image.fromarray(pixels).save(picture, format="png")
    return picture.getvalue()
