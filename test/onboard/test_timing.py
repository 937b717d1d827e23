from dataclasses import replace

import pytest

from test.rigs.plan_flights import fly_plan, timing_cases
from wsn_mission_planner.planning import plan


@pytest.mark.parametrize("case", ["lake", "40 zones", "short sorties"])
def test_each_sortie_is_flown_within_three_percent_of_its_plan(case):
    field, settings = timing_cases()[case]
    flight = fly_plan(plan(field, replace(settings, effort=0.02)))
    assert not flight.unread
    assert max(abs(sortie.over_percent) for sortie in flight.sorties) < 3
