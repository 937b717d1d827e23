"""Fly one seeded mission of a large fleet on the built-in simulator."""

import random
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from test.rigs.fields import SHAPES
from test.rigs.hard_fields import scatter_zones
from test.rigs.mission_rig import Rig
from test.rigs.tracks import closest_approach_m, flown_s
from wsn_mission_planner.model import Field

KINDS = ("plain", "zones", "battery swaps", "fleet grows and shrinks", "drones fail")
UNDISTURBED = KINDS[:3]


class Flight(NamedTuple):
    closest_m: float
    into_zones_m: float
    over_plan_percent: float


def fly(seed: int, drones: int | None = None) -> Flight:
    """Fly one mission of 12 to 30 drones, whose legs all cross a crowded pad."""
    rng, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    drones = drones or rng.randint(12, 30)
    field = rng.choice(list(SHAPES.values()))(4 * drones, seed)
    if kind == "zones":
        field = replace(field, zones=scatter_zones(field, 6, [field.centre], rng))
    limits = {"endurance": 260.0, "swap_time": 10.0} if kind == "battery swaps" else {}
    rig = Rig(field, seed=seed, drones=drones, radius=40.0, **limits)
    rig.run_until(lambda: rig.published)
    planned_s = rig.published[0].plan.makespan_s
    events = 0 if kind in UNDISTURBED else 3
    due_s = sorted(rng.uniform(0, 0.8 * planned_s) for _ in range(events))
    samples = defaultdict(list)

    def is_over() -> bool:
        for name, member in rig.drones.items():
            samples[name].append((rig.time_s, *member.aircraft.body.position))
        if due_s and due_s[0] <= rig.time_s:
            due_s.pop(0)
            if kind == "drones fail":
                rng.choice(list(rig.drones.values())).running = False
            else:
                change = {"drones": drones + rng.randint(-6, 6)}
                rig.request(edit=lambda inputs: inputs.with_parameters(change))
        return rig.is_finished and not due_s

    if not rig.run_until(is_over, 20_000):
        raise RuntimeError(f"the mission of seed {seed} did not end")
    tracks = {name: np.array(track) for name, track in samples.items()}
    return Flight(
        closest_approach_m(tracks),
        _deepest_m(field, tracks.values()),
        100 * (flown_s(tracks) / planned_s - 1),
    )


def _deepest_m(field: Field, tracks: Iterable[np.ndarray]) -> float:
    """Return how far any track reaches into a zone."""
    zones = shapely.union_all([zone.polygon for zone in field.zones])
    inside = shapely.intersection([shapely.LineString(track[:, 1:3]) for track in tracks], zones)
    points = shapely.points(shapely.get_coordinates(shapely.segmentize(inside, 0.05)))
    return float(max(shapely.distance(points, zones.boundary), default=0.0))
