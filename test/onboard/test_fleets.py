import pytest

from test.rigs.large_fleets import KINDS, fly


@pytest.mark.parametrize("kind", KINDS)
def test_twenty_drones_keep_two_metres_apart_and_out_of_the_zones(kind):
    flight = fly(KINDS.index(kind), drones=20)
    assert flight.closest_m >= 2
    assert flight.into_zones_m < 0.1
