"""Varied sorties flown on the genuine simulators of ArduCopter and PX4, against their plans.

`python -m benchmarks.autopilots KIND` flies them again and rewrites their stored times.
"""

import contextlib
import json
import sys
from collections.abc import Iterable, Iterator

import shapely

from benchmarks.frame import Bench, Table, Target, percent_above
from test.rigs.autopilots.places import ORIGIN, local_track
from test.rigs.autopilots.simulators import Simulator, tree_of, wait_until_ready
from test.rigs.autopilots.sorties import (
    SORTIES,
    fly_export,
    is_for_fitting,
    measured_path,
    varied_sortie,
)
from wsn_mission_planner.autopilot.firmware import FIRMWARES

_SPEED_UPS = {"ardupilot": 40, "px4": 8}
_SYSTEM = 9  # not one of the tests', since PX4 runs only one vehicle of each id on a machine


def run(bench: Bench) -> Iterable[Table]:
    for kind in FIRMWARES:
        tree_of(kind)
    for kind, firmware in FIRMWARES.items():
        flights = list(flown(kind, bench.sample(range(SORTIES))))
        errors = [percent_above(each["flown_s"], each["planned_s"]) for each in flights]
        rows = [
            [
                each["number"],
                "fitted" if is_for_fitting(each["number"]) else "judged",
                each["waypoints"][0][2],
                each["speed_m_s"],
                len(each["waypoints"]),
                each["planned_s"],
                each["flown_s"],
                error,
                each["nearest_zone_m"] or "",
            ]
            for each, error in zip(flights, errors, strict=True)
        ]
        over = sum(each["flown_s"] > each["endurance_s"] for each in flights)
        yield Table(
            f"Sorties on {firmware.title}",
            "Uploaded missions in still air, with default parameters, from arming to disarming on "
            "the vehicle's clock. Each is the longest sortie of a plan whose endurance binds.",
            [
                *("Sortie", "Use", "Height (m)", "Speed (m/s)", "Waypoints"),
                *("Planned (s)", "Flown (s)", "Error (%)", "Nearest zone (m)"),
            ],
            rows,
            [
                Target("Quickest against its plan", min(errors), at_least=-8, unit="%"),
                Target("Slowest against its plan", max(errors), at_most=4, unit="%"),
                Target("Sorties over their endurance", over, at_most=0),
            ],
        )


def flown(kind: str, numbers: Iterable[int]) -> Iterator[dict]:
    """Fly some of the sorties, and yield what is needed to time each of them again."""
    sorties = {number: varied_sortie(number, kind) for number in numbers}
    with contextlib.closing(
        Simulator(kind, ORIGIN, _SYSTEM, speed_up=_SPEED_UPS[kind])
    ) as simulator:
        wait_until_ready([simulator])
        for number, (plan, sortie) in sorties.items():
            start_s, end_s = fly_export(simulator, plan, sortie)
            line = shapely.LineString([p[1:3] for p in local_track(simulator) if p[0] >= start_s])
            zones_m = [round(zone.polygon.distance(line), 1) for zone in plan.field.zones]
            yield {
                "number": number,
                "speed_m_s": sortie.drone.speed_m_s,
                "endurance_s": sortie.drone.endurance_s,
                "planned_s": round(sortie.route.duration_s, 1),
                "flown_s": round(end_s - start_s, 1),
                "nearest_zone_m": min(zones_m, default=None),
                # x, y, height and hold
                "waypoints": [
                    [round(value, 1) for value in (*step.position, step.z, step.hold_s)]
                    for step in sortie.waypoints
                ],
            }


if __name__ == "__main__":
    lines = ",\n".join(json.dumps(flight) for flight in flown(sys.argv[1], range(SORTIES)))
    measured_path(sys.argv[1]).write_text(f"[\n{lines}\n]\n")
