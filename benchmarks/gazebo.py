"""Missions flown in the real Gazebo, through `gazebo.launch.py`."""

import math
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.frame import Bench, Table, Target, percent_above
from benchmarks.gazebo_plot import plot_flight
from benchmarks.public_data import scenarios
from test.rigs import tracks
from test.rigs.gazebo_flight import Flight, announce, launched, what_is_missing
from test.rigs.skipping import SkippedError
from wsn_mission_planner.formats.config import read_config
from wsn_mission_planner.formats.fields import load_field, read_field
from wsn_mission_planner.model import Drone, Field, Sensor, Settings
from wsn_mission_planner.model.limits import SEPARATION_M
from wsn_mission_planner.planning.fleet import build_fleet
from wsn_mission_planner.support.resources import resource_path

ADD_AFTER_S = 40.0


@dataclass(frozen=True)
class Case:
    """A mission. `added` is a sensor that is announced in flight."""

    name: str
    field: Field
    drones: int = 3
    added: Sensor | None = None


@dataclass(frozen=True)
class Result:
    """What a flight showed."""

    not_read_once: int
    planned_s: float
    flown_s: float
    landing_m: float
    closest_m: float
    level_m: float
    top_speed_m_s: float
    real_time_factor: float


def cases(bench: Bench) -> Iterator[Case]:
    example = read_field(resource_path("example_field.csv"))
    yield Case("The bundled example", example)
    if not bench.quick:
        x, y = example.centre
        yield Case("The same, with a sensor added", example, added=Sensor("late", x, y + 450))
        for sensors, drones in ((45, 3), (100, 10)):
            first = next(each for each in scenarios(bench, sensors) if each.drones == drones)
            yield Case(f"The authors' {sensors} sensors", first.field, drones)


def fly(case: Case, picture: Path | None = None, **arguments: object) -> Result:
    """Fly a case to its end."""
    with tempfile.TemporaryDirectory() as folder:
        field = Path(folder, "field.csv")
        field.write_text("id,x,y\n" + "".join(f"{s.id},{s.x},{s.y}\n" for s in case.field.sensors))
        with launched(Path(folder), field=field, drones=case.drones, **arguments) as flight:
            flight.wait_for(flight.is_airborne, "lift-off")
            planned_s = flight.plans[-1].makespan_s
            if case.added:
                flight.let_pass(ADD_AFTER_S)
                announce(flight, case.added)
                planned_s = tracks.flown_s(flight.tracks) + flight.plans[-1].makespan_s
            flight.wait_for_the_end()
    if picture:
        plot_flight(case.field, flight.plans[-1], flight.tracks, picture)
    return _judge(case, build_fleet(case.field, Settings(drones=case.drones)), flight, planned_s)


def fly_the_lake() -> Table:
    """Fly the example that has zones, unlike drones and a battery swap."""
    lake = resource_path("lake")
    sensors, zones, fleet = lake / "sensors.csv", lake / "zones.geojson", lake / "fleet.yaml"
    config = read_config(fleet)
    options = replace(config.field_options, no_fly=zones)
    field, settings = load_field(sensors, options, config.settings)
    with (
        tempfile.TemporaryDirectory() as folder,
        launched(Path(folder), field=sensors, no_fly=zones, params_file=fleet) as flight,
    ):
        flight.wait_for(flight.is_airborne, "lift-off")
        planned_s = flight.plans[-1].makespan_s
        flight.wait_for_the_end()
    result = _judge(Case("The lake", field), build_fleet(field, settings), flight, planned_s)
    nearest_m = tracks.zone_distance_m(flight.tracks, field.zones)
    return Table(
        "Constraints in Gazebo",
        "`resource/lake`: a no-fly zone and an obstacle with 5 m of clearance, two unlike drones "
        "on their own pads, and a battery swap.",
        ["Sensors", "Take-offs", "Plan (s)", "Flown (s)", "Nearest to a zone (m)"],
        [
            [
                len(field.sensors),
                tracks.take_offs(flight.tracks),
                planned_s,
                result.flown_s,
                nearest_m,
            ]
        ],
        _targets([result]),
    )


def _judge(case: Case, drones: Sequence[Drone], flight: Flight, planned_s: float) -> Result:
    flown = flight.tracks
    reads = Counter(each.sensor_id for each in flight.readings if each.outcome == each.READ)
    return Result(
        sum(reads[each.id] != 1 for each in filter(None, [*case.field.sensors, case.added])),
        planned_s,
        tracks.flown_s(flown),
        tracks.landing_error_m(flown, drones),
        tracks.closest_approach_m(flown) if len(flown) > 1 else math.inf,
        tracks.level_error_m(flown, drones),
        max(map(tracks.top_speed_m_s, flown.values())),
        tracks.real_time_factor(flown),
    )


def _targets(results: Sequence[Result]) -> list[Target]:
    off_plan = max(abs(percent_above(each.flown_s, each.planned_s)) for each in results)
    return [
        Target("Sensors not read exactly once", sum(r.not_read_once for r in results), 0),
        Target("Furthest landing from a slot", max(r.landing_m for r in results), 1, unit="m"),
        Target("Flown time off the plan", off_plan, 10, unit="%"),
        Target("Closest approach", min(r.closest_m for r in results), None, SEPARATION_M, "m"),
    ]


def run(bench: Bench) -> Iterable[Table]:
    if missing := what_is_missing():
        raise SkippedError(missing)
    flights = [
        (case, fly(case, bench.images / "gazebo.png" if bench.images and not index else None))
        for index, case in enumerate(cases(bench))
    ]
    flat_out = fly(flights[0][0], real_time_factor=0)
    yield Table(
        "Flights in Gazebo",
        "`gazebo.launch.py gui:=false` with the default settings, measured from `odom` and "
        "`collected`. The flown time runs from the first lift-off to the last touchdown. The "
        "real-time factor is that of one more flight of the example, with `real_time_factor:=0`.",
        ["Field", "Drones", "Plan (s)", "Flown (s)", "Closest (m)", "Off level (m)", "Top (m/s)"],
        [
            [c.name, c.drones, r.planned_s, r.flown_s, r.closest_m, r.level_m, r.top_speed_m_s]
            for c, r in flights
        ],
        [
            *_targets([result for _, result in flights]),
            Target("Real-time factor, three drones", flat_out.real_time_factor, at_least=1),
        ],
    )
    if not bench.quick:
        yield fly_the_lake()
