import numpy as np
import pytest

from test.rigs.crowded_pads import KINDS, closest_m
from test.rigs.tracks import closest_approach_m


@pytest.mark.parametrize("seed", range(2 * len(KINDS)))
def test_no_two_drones_come_within_two_metres_on_the_built_in_simulator(seed):
    assert closest_m(seed, with_errors=seed >= len(KINDS)) >= 2


def test_a_near_miss_between_two_samples_is_seen():
    eastwards = np.array([(0, -10, 0, 30), (1, 10, 0, 30)])
    northwards = np.array([(0, 0, -10, 31), (1, 0, 10, 31)])
    assert closest_approach_m({"a": eastwards, "b": northwards}) == pytest.approx(1)
