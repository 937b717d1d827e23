"""Fly a plan's routes on the built-in simulator, each drone by itself, and time the sorties."""

import math
import random
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from test.rigs.aircraft import Aircraft
from test.rigs.fields import SHAPES
from test.rigs.hard_fields import scatter_zones
from wsn_mission_planner.formats.config import read_config
from wsn_mission_planner.formats.fields import load_field
from wsn_mission_planner.model import Field, FieldOptions, Plan, Settings
from wsn_mission_planner.protocol.messages import ON_THE_GROUND, Outcome, Phase, Receipt
from wsn_mission_planner.protocol.routes import drone_route
from wsn_mission_planner.support.resources import resource_path

_LIMIT_S = 20_000.0


class TimedSortie(NamedTuple):
    planned_s: float
    flown_s: float
    planned_wh: float | None
    flown_wh: float

    @property
    def over_percent(self) -> float:
        return 100 * (self.flown_s / self.planned_s - 1)


class PlanFlight(NamedTuple):
    """Each track has rows of time, x, y and z, as they truly were."""

    sorties: list[TimedSortie]
    tracks: dict[str, np.ndarray]
    readings: list
    unread: set[str]
    crashes: list[str]


def timing_cases(seed: int = 0) -> dict[str, tuple[Field, Settings]]:
    """Return fields on which the flown time is held against the plan's."""
    lake, rng = resource_path("lake"), random.Random(seed)
    fleet = read_config(lake / "fleet.yaml").settings
    cases = {
        "example": load_field(resource_path("example_field.csv"), FieldOptions(), Settings()),
        "lake": load_field(
            lake / "sensors.csv", FieldOptions(no_fly=str(lake / "zones.geojson")), fleet
        ),
    }
    for name, shape in SHAPES.items():
        flight = {"speed": rng.uniform(4, 15), "altitude": rng.uniform(10, 60)}
        cases[name] = shape(30, seed), Settings(drones=2, radius=rng.uniform(20, 100), **flight)
    for zones in (10, 40):
        field = SHAPES["uniform"](30, seed + zones)
        field = replace(field, zones=scatter_zones(field, zones, [field.centre], rng))
        cases[f"{zones} zones"] = field, Settings(drones=2, radius=40, clearance=rng.choice([0, 5]))
    tiny = SHAPES["uniform"](40, seed)
    tiny = Field([replace(each, x=each.x / 20, y=each.y / 20) for each in tiny.sensors])
    cases["short legs"] = tiny, Settings(drones=2, radius=4)
    cases["short sorties"] = SHAPES["uniform"](20, seed), Settings(drones=1, endurance=170)
    return cases


def fly_plan(plan: Plan, step_s: float = 0.25, **aircraft) -> PlanFlight:
    """The keywords are those of `Aircraft`."""
    flight = PlanFlight([], {}, [], set(), [])
    for drone in plan.drones:
        if plan.routes_of(drone.name):
            _fly_drone(plan, drone, step_s, aircraft, flight)
    flight.unread.update(name for stop in plan.stops for name in stop.sensors)
    flight.unread.difference_update(
        each.sensor_id for each in flight.readings if each.outcome is Outcome.READ
    )
    return flight


def _fly_drone(plan, drone, step_s, options, flight) -> None:
    route = drone_route(plan, drone, 1)
    aircraft = Aircraft(drone.name, route.vehicle, **options)
    body, follower = aircraft.body, aircraft.follower
    body.refit(route.vehicle, route.hills and route.hills.ground)
    follower.on_route(route)
    follower.on_receipt(Receipt(1))
    planned, rows, start_s, charge = iter(plan.routes_of(drone.name)), [], None, 1.0
    for step in range(math.ceil(_LIMIT_S / step_s)):
        rows.append((time_s := step * step_s, *body.position))
        aircraft.step(time_s, step_s)
        charge = min(charge, body.charge)
        if (status := follower.take_status()) is None:
            continue
        if start_s is None and status.phase not in {*ON_THE_GROUND, Phase.HOLDING}:
            start_s = time_s
        elif start_s is not None and status.phase in ON_THE_GROUND:
            sortie, used_wh = next(planned, None), (1 - charge) * route.vehicle.capacity_wh
            figures = (sortie.duration_s, sortie.energy_wh) if sortie else (math.nan, None)
            flight.sorties.append(TimedSortie(figures[0], time_s - start_s, figures[1], used_wh))
            start_s, charge = None, 1.0
        if status.phase is Phase.LANDED or body.crash:
            break
    flight.tracks[drone.name] = np.array(rows)
    flight.readings.extend(follower.take_readings())
    flight.crashes.extend(filter(None, [body.crash]))
