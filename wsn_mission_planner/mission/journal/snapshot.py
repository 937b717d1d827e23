"""What a planner needs to carry on after a restart, and its form in the journal."""

import json
import sqlite3
from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass
from typing import Any

from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.mission.dispatch import PublishedPlan
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.journal.tables import last_plan
from wsn_mission_planner.mission.last_field import LastField
from wsn_mission_planner.mission.reading_ledger import ReadingRequest
from wsn_mission_planner.model import Origin, Plan, Sensor, Zone


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    """The mission but for its readings. `launched_with` tells a user's later changes apart."""

    published: PublishedPlan
    mission: int
    inputs: Inputs
    asks: Mapping[str, ReadingRequest]
    first_revision: int
    launched_with: flat.Parameters
    excluded: frozenset[str]
    deployed: bool


def snapshot_to_json(snapshot: Snapshot) -> str:
    """Return everything but the plan, which has a table of its own."""
    inputs, last = snapshot.inputs, snapshot.inputs.last_field
    return json.dumps(
        {
            "revision": snapshot.published.revision,
            "released": snapshot.published.released,
            "mission": snapshot.mission,
            "parameters": inputs.parameters,
            "launched_with": snapshot.launched_with,
            "sensors": _rows(inputs.sensors),
            "zones": [astuple(zone) for zone in inputs.zones],
            "keep_in": [astuple(area) for area in inputs.keep_in],
            "origin": inputs.origin and (inputs.origin.latitude, inputs.origin.longitude),
            "geographic": inputs.geographic,
            "warnings": inputs.warnings,
            "relief_m": inputs.relief_m,
            "datum_error_m": inputs.datum_error_m,
            "noise_m": inputs.noise_m,
            "last_field": last.digest,
            "last_field_sensors": None if last.sensors == inputs.sensors else _rows(last.sensors),
            "first_revision": snapshot.first_revision,
            "asks": snapshot.asks,
            "excluded": sorted(snapshot.excluded),
            "deployed": snapshot.deployed,
        }
    )


def last_snapshot(database: sqlite3.Connection) -> Snapshot | None:
    """Return the mission as the journal last saved it, or None from a new journal."""
    if (plan := last_plan(database)) is None:
        return None
    (text,) = database.execute("SELECT json FROM state").fetchone()
    return _from_json(text, plan)


def _from_json(text: str, plan: Plan) -> Snapshot:
    """The keys that a journal of version 0.1 lacks have defaults."""
    stored = json.loads(text)
    sensors, last_rows = _sensors(stored["sensors"]), stored.get("last_field_sensors", [])
    inputs = Inputs(
        parameters=flat.changed({}, stored["parameters"]),
        sensors=sensors,
        zones=tuple(Zone(*row) for row in stored["zones"]),
        keep_in=tuple(Zone(*row) for row in stored.get("keep_in", ())),
        origin=stored["origin"] and Origin(*stored["origin"]),
        geographic=stored["geographic"],
        last_field=LastField(
            sensors if last_rows is None else _sensors(last_rows), stored["last_field"]
        ),
        noise_m=stored.get("noise_m", {}),
        warnings=tuple(stored.get("warnings", ())),
        relief_m=stored.get("relief_m", 0.0),
        datum_error_m=stored.get("datum_error_m", 0.0),
    )
    return Snapshot(
        published=PublishedPlan(plan, stored["revision"], stored["released"]),
        mission=stored["mission"],
        inputs=inputs,
        asks={name: ReadingRequest(*ask) for name, ask in stored["asks"].items()},
        first_revision=stored.get("first_revision", stored["revision"]),
        launched_with=flat.changed({}, stored["launched_with"]),
        excluded=frozenset(stored["excluded"]),
        deployed=stored["deployed"],
    )


def _rows(sensors: Mapping[str, Sensor]) -> list[tuple[object, ...]]:
    return [
        (each.id, each.x, each.y, each.range_m, each.read_time_s, each.position_error_m)
        for each in sensors.values()
    ]


def _sensors(rows: Iterable[list[Any]]) -> dict[str, Sensor]:
    return {row[0]: Sensor(*row) for row in rows}
