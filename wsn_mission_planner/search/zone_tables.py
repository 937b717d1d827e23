"""Lay polygons out for the kernels, with the shortest ways between their corners."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from wsn_mission_planner.search.kernels.geometry.barriers import measure_sight_lines
from wsn_mission_planner.search.kernels.state import records
from wsn_mission_planner.search.kernels.state.records import FAR, Barriers, Table
from wsn_mission_planner.search.problem import Floats

_CHAIN_EDGES = 12
# Bends lie this far off their corner, so that a line between two of them touches no edge.
_BEND_OFFSET_M = 1e-3


class Outline(NamedTuple):
    """A polygon: its closed rings, and its convex corners as (corner, before, after)."""

    rings: list[Floats]
    corners: Floats
    height_m: float = FAR


def barriers_of(levels: Sequence[Sequence[Outline]], obstacles: Sequence[Outline]) -> Barriers:
    """Return the tables for what bars each flight level, and for what blocks the radio."""
    layers = np.zeros(len(levels) + 1, records.LAYER)
    chains: list[tuple[float, ...]] = []
    polygons: list[tuple[int, int]] = []
    vertices, corners = [np.empty((0, 2))], [np.empty((0, 6))]
    vertex_count = corner_count = ways_count = 0
    for number, outlines in enumerate([*levels, obstacles]):
        first_chain, first_corner = len(chains), corner_count
        for outline in outlines:
            for ring in outline.rings:
                chains += _chains(ring, vertex_count, outline.height_m, len(polygons))
                vertices.append(ring)
                vertex_count += len(ring)
            corners.append(_bends(outline.corners))
            polygons.append((corner_count, corner_count + len(outline.corners)))
            corner_count += len(outline.corners)
        count = corner_count - first_corner
        layers[number] = (first_chain, len(chains), first_corner, count, ways_count)
        ways_count += count**2
    barriers = Barriers(
        chains=np.array(chains, records.CHAIN),
        vertices=_as_table(np.concatenate(vertices), records.VERTEX),
        corners=_as_table(np.concatenate(corners), records.CORNER),
        polygons=np.array(polygons, records.POLYGON),
        layers=layers,
        ways=np.empty(ways_count),
        sights=np.zeros(2 * corner_count + len(polygons), records.SIGHT),
    )
    for layer in layers[layers["corners"] > 0]:
        ways_m = _shortest_ways_m(barriers, layer)
        barriers.ways[layer["ways_at"] :][: ways_m.size] = ways_m.ravel()
    return barriers


def _as_table(rows: Floats, kind: np.dtype[np.void]) -> Table:
    return np.ascontiguousarray(rows).view(kind).reshape(-1)


def _chains(ring: Floats, offset: int, height_m: float, polygon: int) -> list[tuple[float, ...]]:
    chains: list[tuple[float, ...]] = []
    for first in range(0, len(ring) - 1, _CHAIN_EDGES):
        run = ring[first : first + _CHAIN_EDGES + 1]
        (west, south), (east, north) = run.min(axis=0), run.max(axis=0)
        ends = (offset + first, offset + first + len(run) - 1)
        chains.append((west, east, south, north, height_m, *ends, polygon))
    return chains


def _bends(corners: Floats) -> Floats:
    sides = corners[:, 1:] - corners[:, :1]
    sides /= np.linalg.norm(sides, axis=2, keepdims=True)
    # The rings have the inside on their left, so the sides' normals point out of the corner.
    along = sides[:, 1] - sides[:, 0]
    outwards = np.column_stack([along[:, 1], -along[:, 0]]) - sides.sum(axis=1)
    outwards /= np.linalg.norm(outwards, axis=1, keepdims=True)
    return np.column_stack([corners[:, 0] + _BEND_OFFSET_M * outwards, sides.reshape(-1, 4)])


def _shortest_ways_m(barriers: Barriers, layer: records.Record) -> Floats:
    lengths_m = np.zeros((layer["corners"], layer["corners"]))
    measure_sight_lines(barriers, layer, lengths_m)
    ways_m: Floats = np.minimum(dijkstra(csr_array(lengths_m), directed=False), FAR)
    return ways_m
