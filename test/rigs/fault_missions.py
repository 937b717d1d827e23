"""Fly one seeded mission with random faults, and judge it."""

import heapq
import itertools
import math
import random
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from test.rigs.fault_scripts import FAULTS, Scene, wall_beside
from test.rigs.fields import uniform
from test.rigs.mission_rig import Rig
from test.rigs.safety_watch import SafetyWatch, margins_for, random_errors
from wsn_mission_planner.protocol.messages import Outcome

_RADIUS_M = 100.0
_ARRIVAL_TOLERANCE_M = 2.0
_SETTLE_S = 15.0
_LIMIT_S = 6000.0
_IN_MEMORY = Path("/dev/shm")  # waiting for the disk would take a tenth of the time
PREVENTABLE = (
    "touched down hard",
    "landed in the air",
    "took off unreleased",
    "battery emptied",
    "forced down",
    "entered a zone",
)
UNPREVENTABLE = ("battery emptied without a collector", "forced down by a fault")


@dataclass(frozen=True)
class Verdict:
    """What went wrong in one mission; all of it should be empty."""

    faults: list[str]
    sensors: int
    unended: bool
    lost: list[str]
    counted_twice: list[str]
    sent_again: list[str]
    revision_fell: bool
    mishaps: list[str]
    closest_m: float

    @property
    def is_clean(self) -> bool:
        wrong = (self.unended, self.lost, self.counted_twice, self.sent_again, self.revision_fell)
        return not any(wrong) and set(self.mishaps) <= set(UNPREVENTABLE)


def fly(seed: int) -> Verdict:
    """Fly one mission with random errors and one to six faults, which may overlap."""
    with tempfile.TemporaryDirectory(dir=_IN_MEMORY if _IN_MEMORY.is_dir() else None) as folder:
        scene = stage(seed, Path(folder) / "journal.sqlite")
        watch = SafetyWatch(scene.rig)
        try:
            return _judge(scene, play(scene), watch)
        finally:
            scene.rig.kill_planner()


def stage(seed: int, journal: Path) -> Scene:
    rng = random.Random(seed)
    field = uniform(rng.randint(10, 30), seed)
    parameters = {
        "drones": rng.randint(2, 4),
        "method": rng.choice(["joint", "joint", "ilp"]),
    }
    errors = random_errors(seed)
    parameters |= margins_for(errors)
    if rng.random() < 0.35:
        # The slow landing comes on top, so that the first drone can reach every sensor.
        endurance_s = rng.uniform(200, 300) + parameters["landing_height"] / 0.75
        parameters |= {"endurance": endurance_s, "swap_time": 20}
    if rng.random() < 0.25:
        field = replace(field, zones=(wall_beside(field.centre, rng),))
    if rng.random() < 0.2:
        names = [f"drone_{number + 1}" for number in range(parameters.pop("drones"))]
        parameters |= {"fleet_names": names, "fleet.drone_2.speed": rng.uniform(5, 14)}
    if rng.random() < 0.1:
        parameters["altitude"] = 0
    rig = Rig(field, journal, seed=seed, radius=_RADIUS_M, **parameters)
    rig.errors = errors
    rig.solve_s = rng.choice([0.0, 1.0, 6.0])
    return Scene(rig, field)


def play(scene: Scene) -> list[str]:
    """Run the faults to their ends, and return their names."""
    rig = scene.rig
    rig.run_until(lambda: rig.published)
    faults = scene.random.choices(FAULTS, k=scene.random.randint(1, 6))
    span_s = 1.2 * rig.published[0].plan.makespan_s
    due = [(scene.random.uniform(0, span_s), n, fault(scene)) for n, fault in enumerate(faults)]
    heapq.heapify(due)
    while due:
        time_s, number, script = heapq.heappop(due)
        rig.run_for(time_s - rig.time_s)
        if (pause_s := next(script, None)) is not None:
            heapq.heappush(due, (rig.time_s + pause_s, number, script))
    rig.run_for(_SETTLE_S)
    return [fault.__name__ for fault in faults]


def _judge(scene: Scene, faults: list[str], watch: SafetyWatch) -> Verdict:
    """Hold the journal against what the drones really did."""
    rig = scene.rig
    ended = rig.run_until(lambda: rig.is_finished, _LIMIT_S)
    counted = rig.counted()
    real = {each for each in rig.readings if each.outcome is Outcome.READ}
    lost = []
    for sensor in scene.field.sensors:
        # A sensor that moves by less than its range after it was read stays read.
        near_m = _RADIUS_M * (2 if sensor.id in scene.moves else 1) + _ARRIVAL_TOLERANCE_M
        places = [
            watch.places[each][:2]
            for each in counted
            if each.sensor_id == sensor.id and each in real
        ]
        is_read = any(math.dist(place, (sensor.x, sensor.y)) <= near_m for place in places)
        if not is_read and sensor.id not in rig.radio.silent:
            lost.append(sensor.id)
    counts = Counter(each.sensor_id for each in counted)
    revisions = [each.revision for each in rig.published]
    return Verdict(
        faults=faults,
        sensors=len(scene.field.sensors),
        unended=not ended,
        lost=lost,
        counted_twice=[name for name, n in counts.items() if n > 1 + scene.moves[name]],
        sent_again=sorted(_sent_again(rig) - scene.moves.keys()),
        revision_fell=any(later < earlier for earlier, later in itertools.pairwise(revisions)),
        mishaps=sorted(watch.mishaps),
        closest_m=watch.closest_m(),
    )


def _sent_again(rig: Rig) -> set[str]:
    """Return the sensors that a route asked for when the journal already had their reading."""
    return {
        sensor.id
        for outgoing, counted in rig.sent
        for name, route in outgoing.routes.items()
        for sensor in route.sensors
        if sensor.id in {each.sensor_id for each in counted} - outgoing.receipts[name].sensor_ids
    }
