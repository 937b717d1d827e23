"""Seeded fields of four shapes, as large as that many sensors are at the paper's density."""

import math

import numpy as np

from wsn_mission_planner.model import Field, Sensor

# The paper's 100 sensors lie in this rectangle.
PAPER_SIZE_M = np.array([1470.0, 545.0])


def field_of(positions: np.ndarray) -> Field:
    """Return a field with a sensor at each position."""
    return Field(tuple(Sensor(f"S{n}", x, y) for n, (x, y) in enumerate(positions.tolist(), 1)))


def _side_m(sensors: int) -> float:
    return math.sqrt(PAPER_SIZE_M.prod() * sensors / 100)


def uniform(sensors: int, seed: int = 0) -> Field:
    """Sensors anywhere in a rectangle of the paper's proportions."""
    size_m = PAPER_SIZE_M * math.sqrt(sensors / 100)
    return field_of(np.random.default_rng(seed).random((sensors, 2)) * size_m)


def clustered(sensors: int, seed: int = 0) -> Field:
    """Sensors round a few sites of unequal size, with open ground between."""
    random = np.random.default_rng(seed)
    sites = max(2, round(math.sqrt(sensors) * random.uniform(0.4, 0.8)))
    centres = random.random((sites, 2)) * 2 * _side_m(sensors)
    site = random.choice(sites, sensors, p=random.dirichlet(np.full(sites, 4.0)))
    spread_m = random.uniform(0.15, 0.35, sites) * _side_m(sensors) / math.sqrt(sites)
    return field_of(centres[site] + random.normal(size=(sensors, 2)) * spread_m[site, None])


def river(sensors: int, seed: int = 0) -> Field:
    """Sensors on the banks of a winding river."""
    random = np.random.default_rng(seed)
    length_m = 3.5 * _side_m(sensors)
    along = random.random(sensors)
    bends, phase = random.uniform(1, 2.5), random.uniform(0, math.tau)
    course = np.column_stack([along, 0.1 * np.sin(math.tau * bends * along + phase)]) * length_m
    return field_of(course + random.normal(0, 35, (sensors, 2)))


def rows(sensors: int, seed: int = 0) -> Field:
    """Sensors at even steps along parallel rows, as in an orchard, at any bearing."""
    random = np.random.default_rng(seed)
    in_a_row = max(1, round(math.sqrt(sensors) * random.uniform(1.4, 2.2)))
    row, place = np.divmod(np.arange(sensors), in_a_row)
    grid = np.column_stack([place * random.uniform(45, 75), row * random.uniform(120, 220)])
    cos, sin = math.cos(bearing := random.uniform(0, math.pi)), math.sin(bearing)
    return field_of(grid @ [[cos, sin], [-sin, cos]] + random.normal(0, 2, (sensors, 2)))


SHAPES = {"uniform": uniform, "clustered": clustered, "river": river, "rows": rows}
