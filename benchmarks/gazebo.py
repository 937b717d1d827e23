"""Missions flown in the real Gazebo by `wsn-mission demo --gazebo`, judged by the true tracks."""

import math
import random
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.frame import Bench, Table, Target, percent_above
from benchmarks.public_data import scenarios
from test.rigs import tracks
from test.rigs.gazebo_flight import Flight, demo
from test.rigs.skipping import SkippedError
from wsn_mission_planner.formats.fields import read_field
from wsn_mission_planner.gazebo.bridge import TRUE_ODOMETRY
from wsn_mission_planner.gazebo.installation import find_gazebo
from wsn_mission_planner.model import FieldOptions, InputError, Sensor, Settings
from wsn_mission_planner.model.limits import SEPARATION_M
from wsn_mission_planner.nodes.conversions.stamps import to_seconds
from wsn_mission_planner.support.resources import resource_path

EXAMPLE = resource_path("example_field.csv")
ADD_AFTER_S = 40.0
PACE_SAMPLE_S = 60.0


@dataclass(frozen=True)
class Result:
    """What a flight showed."""

    name: str
    flight: Flight
    not_read_once: int
    planned_s: float

    @property
    def flown_s(self) -> float:
        return tracks.flown_s(self.flight.tracks)

    @property
    def closest_m(self) -> float:
        flown = self.flight.tracks
        return tracks.closest_approach_m(flown) if len(flown) > 1 else math.inf

    def row(self) -> list[object]:
        return [self.name, len(self.flight.tracks), self.planned_s, self.flown_s, self.closest_m]


def fly(name: str, *arguments: object, drifting: bool = False) -> Result:
    """Fly a mission to its end. Any sensor that `arguments` add comes after `ADD_AFTER_S`."""
    with tempfile.TemporaryDirectory() as folder, demo(Path(folder), *arguments) as flight:
        flight.odometry_topic = TRUE_ODOMETRY if drifting else "odom"
        if flight.wait_for_exit() not in (0, 3):
            raise RuntimeError(flight.processes.log("launch"))
    reads = Counter(each.sensor_id for each in flight.readings if each.outcome == each.READ)
    faults = flight.progress[-1].sensors - sum(count == 1 for count in reads.values())
    replans = [plan for plan in flight.plans if any("late" in s.sensors for s in plan.stops)]
    planned_s = ADD_AFTER_S + replans[0].makespan_s if replans else flight.plans[0].makespan_s
    return Result(name, flight, faults, planned_s)


def in_still_air(bench: Bench, folder: Path) -> Iterator[Result]:
    yield fly("The bundled example", EXAMPLE)
    if bench.quick:
        return
    x, y = read_field(EXAMPLE).centre
    late = f"--add-sensor=late:{x},{y + 450}@{ADD_AFTER_S}"
    yield fly("The same, with a sensor added", EXAMPLE, late)
    for sensors, drones in ((45, 3), (100, 10)):
        first = next(each for each in scenarios(bench, sensors) if each.drones == drones)
        field = _written(folder, first.field.sensors)
        yield fly(f"The authors' {sensors} sensors", field, f"--drones={drones}")


def pace_with_a_thousand_sensors(folder: Path) -> float:
    """Return the simulated seconds for each second, with three drones flying flat out."""
    place = random.Random(0).uniform
    field = _written(folder, [Sensor(f"S{n}", place(0, 2e3), place(0, 2e3)) for n in range(1000)])
    with demo(folder, field, "--real-time-factor=0") as flight:
        flight.wait_for(flight.is_airborne, "lift-off")
        flight.let_pass(PACE_SAMPLE_S)
    return tracks.real_time_factor(flight.tracks)


def round_the_lake() -> Table:
    lake = resource_path("lake")
    sensors, zones, fleet = lake / "sensors.csv", lake / "zones.geojson", lake / "fleet.yaml"
    result = fly("The lake", sensors, f"--no-fly={zones}", f"--config={fleet}")
    field, flown = read_field(sensors, FieldOptions(no_fly=zones)), result.flight.tracks
    return Table(
        "Constraints in Gazebo",
        "`resource/lake`: a no-fly zone and an obstacle with 5 m of clearance, two unlike drones "
        "on their own pads, and a battery swap.",
        [*_HEADER, "Take-offs", "Nearest to a zone (m)"],
        [[*result.row(), tracks.take_offs(flown), tracks.zone_distance_m(flown, field.zones)]],
        _targets([result]),
    )


def in_wind(folder: Path) -> Table:
    places = [(-90, 0), (0, 160), (400, 0)]  # so that two drones have long to stand
    field = _written(folder, [Sensor(f"S{n}", *place) for n, place in enumerate(places)])
    errors = ("--actual-wind=5,270", "--drift=1.5")
    results = [
        fly("The bundled example", EXAMPLE, *errors, drifting=True),
        fly("Three sensors", field, "--home=0,0", "--radius=20", *errors, drifting=True),
    ]
    parked = [tracks.parked(result.flight.tracks) for result in results]
    return Table(
        "Wind and drift in Gazebo",
        f"`{' '.join(errors)}`, which the planner is not told of. Measured from `true_odom`.",
        [*_HEADER, "Longest parked (s)"],
        [[*result.row(), time_s] for result, (time_s, _) in zip(results, parked, strict=True)],
        [
            *_targets(results, landing_m=6),  # four sigma of the drift
            Target("Furthest that a parked drone moved", max(m for _, m in parked), 0.1, unit="m"),
        ],
    )


def over_hills() -> Table:
    hills = resource_path("hills")
    sensors, raster = hills / "sensors.csv", hills / "elevation.tif"
    result = fly("`resource/hills`", sensors, f"--terrain={raster}")
    field = read_field(sensors, FieldOptions(terrain=raster))
    assert field.terrain
    elevation, heights_m = field.terrain.elevation, []
    for track in result.flight.tracks.values():
        x, y, z = track[np.linalg.norm(track[:, 1:3] - track[0, 1:3], axis=1) > 5, 1:4].T
        heights_m += (z + elevation.at(*field.centre) - elevation.at(x, y)).tolist()
    return Table(
        "Hills in Gazebo",
        "Heights are those of the flown tracks over the terrain, away from the pads.",
        _HEADER,
        [result.row()],
        [
            *_targets([result]),
            Target("Least height", min(heights_m), at_least=Settings().altitude, unit="m"),
            Target("Greatest height", max(heights_m), Settings().max_height, unit="m"),
        ],
    )


def reading_in_flight(bench: Bench, folder: Path) -> Table:
    scenario = next(each for each in scenarios(bench, 100) if each.drones >= 3)
    field, settings = _written(folder, scenario.field.sensors), Settings()
    flags = (f"--drones={scenario.drones}", "--read-in-flight")
    result = fly("The authors' 100 sensors", field, *flags)
    places = {sensor.id: (sensor.x, sensor.y) for sensor in scenario.field.sensors}
    last_s, in_range_s = dict.fromkeys(result.flight.tracks, 0.0), []
    for reading in result.flight.readings:
        track, end_s = result.flight.tracks[reading.drone], to_seconds(reading.header.stamp)
        window = (last_s[reading.drone], end_s)
        in_range_s.append(
            tracks.time_in_range_s(track, places[reading.sensor_id], settings.radius, *window)
        )
        last_s[reading.drone] = end_s
    return Table(
        "Reading in flight in Gazebo",
        "`--read-in-flight`. A sensor's time in range is taken from the flown track, between its "
        "drone's reading before and its own, so no moment counts for two sensors.",
        _HEADER,
        [result.row()],
        [
            *_targets([result]),
            Target("Least time in range", min(in_range_s), None, settings.sensor_time, "s"),
        ],
    )


_HEADER = ["Field", "Drones", "Plan (s)", "Flown (s)", "Closest (m)"]


def _written(folder: Path, sensors: Iterable[Sensor]) -> Path:
    rows = "".join(f"{sensor.id},{sensor.x},{sensor.y}\n" for sensor in sensors)
    (path := folder / "field.csv").write_text(f"id,x,y\n{rows}")
    return path


def _targets(results: Sequence[Result], landing_m: float = 1.0) -> list[Target]:
    off_plan = max(abs(percent_above(each.flown_s, each.planned_s)) for each in results)
    off_pad_m = max(tracks.landing_error_m(each.flight.tracks) for each in results)
    return [
        Target("Sensors not read exactly once", sum(r.not_read_once for r in results), 0),
        Target("Furthest landing from a slot", off_pad_m, landing_m, unit="m"),
        Target("Flown time off the plan", off_plan, 10, unit="%"),
        Target("Closest approach", min(r.closest_m for r in results), None, SEPARATION_M, "m"),
    ]


def run(bench: Bench) -> Iterable[Table]:
    try:
        find_gazebo()
    except InputError as error:
        raise SkippedError(str(error)) from None
    with tempfile.TemporaryDirectory() as name:
        results = list(in_still_air(bench, Path(name)))
        pace = pace_with_a_thousand_sensors(Path(name))
        yield Table(
            "Flights in Gazebo",
            "`wsn-mission demo --gazebo --no-gui` with the default settings, measured from `odom` "
            "and `collected`. The flown time runs from the first lift-off to the last touchdown. "
            "The real-time factor is that of a minute's flight with `--real-time-factor 0`.",
            _HEADER,
            [result.row() for result in results],
            [*_targets(results), Target("Real-time factor, 1,000 sensors", pace, at_least=1)],
        )
        if not bench.quick:
            yield round_the_lake()
            yield in_wind(Path(name))
            yield over_hills()
            yield reading_in_flight(bench, Path(name))
