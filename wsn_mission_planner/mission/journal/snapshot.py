"""What a planner needs to carry on after a restart, and its form in the journal."""

import json
from collections.abc import Mapping
from dataclasses import dataclass

from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.mission.dispatch import PublishedPlan
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.reading_ledger import ReadingRequest
from wsn_mission_planner.model import Origin, Plan, Sensor, Zone


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    """The mission but for its readings. `launched_with` tells a user's later changes apart."""

    published: PublishedPlan
    mission: int
    inputs: Inputs
    asks: Mapping[str, ReadingRequest]
    launched_with: flat.Parameters
    excluded: frozenset[str]
    deployed: bool


def snapshot_to_json(snapshot: Snapshot) -> str:
    """Return everything but the plan, which has a table of its own."""
    inputs = snapshot.inputs
    return json.dumps(
        {
            "revision": snapshot.published.revision,
            "released": snapshot.published.released,
            "mission": snapshot.mission,
            "parameters": inputs.parameters,
            "launched_with": snapshot.launched_with,
            "sensors": [
                (each.id, each.x, each.y, each.range_m, each.read_time_s, each.position_error_m)
                for each in inputs.sensors.values()
            ],
            "zones": [
                (zone.name, zone.outline, zone.holes, zone.height_m) for zone in inputs.zones
            ],
            "origin": inputs.origin and (inputs.origin.latitude, inputs.origin.longitude),
            "geographic": inputs.geographic,
            "last_field": inputs.last_field,
            "asks": snapshot.asks,
            "excluded": sorted(snapshot.excluded),
            "deployed": snapshot.deployed,
        }
    )


def snapshot_from_json(text: str, plan: Plan) -> Snapshot:
    stored = json.loads(text)
    inputs = Inputs(
        parameters=flat.changed({}, stored["parameters"]),
        sensors={row[0]: Sensor(*row) for row in stored["sensors"]},
        zones=tuple(Zone(*row) for row in stored["zones"]),
        origin=stored["origin"] and Origin(*stored["origin"]),
        geographic=stored["geographic"],
        last_field=stored["last_field"],
    )
    return Snapshot(
        published=PublishedPlan(plan, stored["revision"], stored["released"]),
        mission=stored["mission"],
        inputs=inputs,
        asks={name: ReadingRequest(*ask) for name, ask in stored["asks"].items()},
        launched_with=flat.changed({}, stored["launched_with"]),
        excluded=frozenset(stored["excluded"]),
        deployed=stored["deployed"],
    )
