"""The search's horizon, against a look at 20,000 points of each line."""

import numpy as np
import pytest

from wsn_mission_planner.model.height_grid import PROFILE_ERROR_M, HeightGrid
from wsn_mission_planner.model.terrain import Surface, Terrain
from wsn_mission_planner.search.relief_tables import horizons_m, relief_of

GROUND = HeightGrid(-100, -100, 10, np.random.default_rng(0).uniform(0, 30, (21, 21)))
LINES = np.vstack(
    [np.random.default_rng(1).uniform(-99, 99, (40, 4)), (0, 0, 50, 0), (0, 0, -30, -30)]
)
SHARES = np.linspace(1e-6, 1, 20_000)


def heights_along(line):
    return GROUND.at(*(line[:2] + SHARES[:, None] * (line[2:] - line[:2])).T)


def test_the_horizon_misses_no_bump():
    relief = relief_of(Surface(Terrain.exact(GROUND), 1, 1, 0))

    found_m, _ = horizons_m(relief, LINES[:, :2], LINES[:, 2:])

    sampled_m = [((heights_along(line) - GROUND.at(*line[:2])) / SHARES).max() for line in LINES]
    assert found_m == pytest.approx(sampled_m, rel=1e-3, abs=0.02)


def test_a_profile_misses_no_bump():
    for line in LINES:
        along_m, z_m = GROUND.profile(line.reshape(2, 2))
        between_m = np.interp(SHARES * along_m[-1], along_m, z_m)
        assert np.abs(between_m - heights_along(line)).max() <= PROFILE_ERROR_M + 1e-9
