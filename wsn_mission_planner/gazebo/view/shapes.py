"""Shapes as triangles (n, 3, 3) that keep their size on the screen, seen from a camera at `eye`.

A `size` is an angle in radians: 0.001 is about one pixel of a window 1,200 pixels wide.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
UP = np.array([0.0, 0.0, 1.0])
_WAIST = np.array([(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0)], dtype=float)
_DIAMOND = np.concatenate(
    [
        np.stack([_WAIST, np.roll(_WAIST, -1, axis=0), np.tile(1.3 * UP, (4, 1))], axis=1),
        np.stack([np.roll(_WAIST, -1, axis=0), _WAIST, np.tile(-1.3 * UP, (4, 1))], axis=1),
    ]
)
_LEAST_DIAMOND_M = 1.0
_ROUND_STEPS = 12


def diamonds(tips: Array, size: float, eye: Array) -> Array:
    """Return a diamond standing on each point."""
    radii = np.maximum(size / 2 * np.linalg.norm(tips - eye, axis=1), _LEAST_DIAMOND_M / 2)
    shapes = tips[:, None, None] + radii[:, None, None, None] * (_DIAMOND + 1.3 * UP)
    return np.reshape(shapes, (-1, 3, 3))


def lines(ends: Array, size: float, eye: Array) -> Array:
    """Return a ribbon that faces the camera for each pair of points in `ends` (n, 2, 3)."""
    start, end = ends[:, 0], ends[:, 1]
    across = _unit(np.cross(end - start, eye - start))
    at_start, at_end = (
        across * size / 2 * np.linalg.norm(point - eye, axis=1, keepdims=True)
        for point in (start, end)
    )
    first = np.stack([start - at_start, end - at_end, end + at_end], axis=1)
    second = np.stack([start - at_start, end + at_end, start + at_start], axis=1)
    return facing(np.concatenate([first, second]), eye)


def legs(points: Array) -> Array:
    """Return the pairs of neighbours along a path."""
    return np.stack([points[:-1], points[1:]], axis=1)


def rings(centres: Array, size: float, eye: Array, hole: float = 0.55) -> Array:
    """Return a level ring round each point."""
    radii = size / 2 * np.linalg.norm(centres - eye, axis=1)
    shapes = centres[:, None, None] + radii[:, None, None, None] * _level(ring(hole))
    return facing(np.reshape(shapes, (-1, 3, 3)), eye)


def quadrotor(width_m: float, weight: float) -> Array:
    """Return the symbol of a drone: four rotors on a cross, level and seen from both sides."""
    corners = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * 0.29
    rotors = [ring(0) * (0.21 + weight) + corner for corner in corners]
    arm = rectangle(-0.4, -0.05 - weight, 0.4, 0.05 + weight)
    arms = [arm @ np.array([(1, turn), (-turn, 1)]) / np.sqrt(2) for turn in (1, -1)]
    top = _level(np.concatenate([*rotors, *arms]) * width_m)
    return np.concatenate([top, top[:, ::-1]])


def upright(flat: Array, axes: Array, size_m: float, lift: float = 0.0) -> Array:
    """Stand a flat drawing (n, 3, 2) up, square to a camera whose `axes` point ahead, left and up.

    `lift` brings it in front of other drawings at the same place.
    """
    ahead, left, up = axes
    triangles = flat @ np.stack([-left, up]) - lift * ahead
    return facing(triangles * size_m, -ahead * size_m)


def rectangle(left: float, bottom: float, right: float, top: float) -> Array:
    corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)], dtype=float)
    return np.asarray(corners[np.array([(0, 1, 2), (0, 2, 3)])])


def ring(hole: float) -> Array:
    """Return a flat ring of radius 1; with no hole, a disc."""
    angles = np.linspace(0, 2 * np.pi, _ROUND_STEPS + 1)
    rim = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    outer = np.stack([rim[:-1], rim[1:], hole * rim[1:]], axis=1)
    inner = np.stack([rim[:-1], hole * rim[1:], hole * rim[:-1]], axis=1)
    return np.concatenate([outer, inner]) if hole else outer


def facing(triangles: Array, eye: Array) -> Array:
    """Turn every triangle's front to the camera. Gazebo does not draw its back."""
    a, b, c = triangles[:, 0], triangles[:, 1], triangles[:, 2]
    away = np.sum(np.cross(b - a, c - a) * (eye - a), axis=1) < 0
    return np.where(away[:, None, None], triangles[:, ::-1], triangles)


def _level(flat: Array) -> Array:
    return np.concatenate([flat, np.zeros((*flat.shape[:2], 1))], axis=2)


def _unit(vectors: Array) -> Array:
    lengths: Array = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.maximum(lengths, 1e-12)
