"""Fly one seeded mission whose legs crowd round the pad."""

import random
from collections import defaultdict
from dataclasses import replace

import numpy as np

from test.rigs.fields import SHAPES
from test.rigs.mission_rig import Rig
from test.rigs.safety_watch import margins_for, random_errors
from test.rigs.tracks import closest_approach_m
from wsn_mission_planner.model import Field, Sensor

KINDS = ("plain", "battery swaps", "mixed fleet", "replanned", "recalled")
_ALOFT_S = 3.0  # by then the drones are off the ground


def closest_m(seed: int, *, with_errors: bool = True) -> float:
    """Fly one mission, and return the least distance between two of its drones.

    With errors, it is planned with the margins for them.
    """
    rng, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    # Shrunk, so that stops and legs crowd round the pad, where drones change height.
    scale = rng.choice([0.05, 0.15, 0.5])
    field = _scaled(rng.choice(list(SHAPES.values()))(rng.randint(20, 50), seed), scale)
    parameters = {"radius": 40 * scale, **_parameters(kind, rng, scale)}
    errors = random_errors(seed) if with_errors else None
    if errors:
        parameters |= margins_for(errors)
        parameters["radius"] += parameters["drone_position_error"]
        if "endurance" in parameters:  # for the highest level, and the slow landing
            top_m = parameters["drones"] * parameters["level_spacing"]
            parameters["endurance"] += 2 * top_m / 3 + parameters["landing_height"] / 0.75 + 20
    rig = Rig(field, seed=seed, **parameters)
    rig.errors = errors
    rig.run_until(lambda: rig.published)
    makespan_s = rig.published[0].plan.makespan_s
    events = {"replanned": 4, "recalled": 1}.get(kind, 0)
    due_s = sorted(rng.uniform(_ALOFT_S, 0.8 * makespan_s) for _ in range(events))
    samples = defaultdict(list)

    def is_over() -> bool:
        nonlocal field
        for name, member in rig.drones.items():
            samples[name].append((rig.time_s, *member.aircraft.body.position))
        if due_s and due_s[0] <= rig.time_s:
            due_s.pop(0)
            if kind == "recalled":
                rig.coordinator.recall()
            else:
                rig.publish(field := _with_one_more(field, rng))
        landed = all(track[-1][3] == 0 for track in samples.values())
        return not due_s and (rig.is_finished or (kind == "recalled" and landed))

    if not rig.run_until(is_over, 20_000):
        raise RuntimeError(f"the mission of seed {seed} did not end")
    return closest_approach_m({name: np.array(track) for name, track in samples.items()})


def _scaled(field: Field, scale: float) -> Field:
    return Field([replace(s, x=s.x * scale, y=s.y * scale) for s in field.sensors])


def _parameters(kind: str, rng: random.Random, scale: float) -> dict:
    drones = rng.randint(2, 10)
    parameters = {"drones": drones, "method": rng.choice(["joint", "ilp"])}
    if kind == "battery swaps":
        parameters |= {"endurance": 70 + 300 * scale, "swap_time": rng.uniform(0, 20)}
    if kind == "mixed fleet":
        for number in range(drones):
            parameters[f"fleet.d{number}.speed"] = rng.uniform(4, 18)
            parameters[f"fleet.d{number}.climb_speed"] = rng.uniform(1, 5)
    return parameters


def _with_one_more(field: Field, rng: random.Random) -> Field:
    (x, y), other = field.centre, rng.choice(field.sensors)
    share = rng.uniform(-1, 1)
    added = Sensor(f"new{len(field.sensors)}", x + share * (other.x - x), y + share * (other.y - y))
    return Field([*field.sensors, added])
