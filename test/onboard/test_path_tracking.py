import math
import random

import pytest

from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.onboard.path_tracking import Limits, Track, with_berth


@pytest.mark.parametrize("step_s", [0.04, 0.25, 0.5])
def test_a_point_gets_to_the_end_of_any_track_with_tiny_legs_and_reversals(step_s):
    for seed in range(150):
        rng, way, heading = random.Random(seed), [Waypoint(0.0, 0.0, 30.0, 9.0)], 0.0
        for _ in range(6):
            heading += rng.choice([0, 0, math.pi, rng.uniform(-math.pi, math.pi)])
            size_m, (x, y, *rest) = rng.choice([0.002, 0.01, 0.2, 0.5, 8.0]), way[-1]
            way.append(
                Waypoint(x + size_m * math.cos(heading), y + size_m * math.sin(heading), *rest)
            )
        track = Track(with_berth(way) if seed % 2 else way, Limits(2.55, 9.0))
        at = (-rng.uniform(0, 0.3), rng.uniform(-0.1, 0.1), 30.0)
        for _ in range(round(60 / step_s)):
            velocity = track.velocity(at, step_s, 0.6, math.inf)
            at = tuple(a + b * step_s for a, b in zip(at, velocity, strict=True))
            if track.left_on_last_leg_m < 0.3 and math.dist(at, track.end) < 0.3:
                break
        else:
            pytest.fail(f"seed {seed} is stuck at {at}")
