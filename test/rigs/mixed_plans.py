"""Plan one seeded field that mixes every constraint, and audit the plan."""

import json
from collections import Counter

from test.rigs.audit import Audit
from test.rigs.hard_fields import mixed_case
from test.rigs.servable import wrongly_unserved
from wsn_mission_planner import planning
from wsn_mission_planner.formats.plan_file import plan_to_json
from wsn_mission_planner.model import InputError, PlanError


def examine(seed: int) -> tuple[list[str], Counter]:
    """Plan one seeded field. Return its faults, and a count of what it exercised."""
    field, settings = mixed_case(seed)
    try:
        plan = planning.plan(field, settings, threads=1)
    except (InputError, PlanError) as error:
        return [f"seed {seed}: no plan: {error}"], Counter()
    audit = Audit(field, settings, json.loads(plan_to_json(plan)))
    faults = [*audit.faults(), *wrongly_unserved(audit)]
    tally = {
        "Sensors": len(field.sensors),
        "Unserved": len(plan.unserved),
        "Zones": len(field.zones),
        "Sorties": len(plan.routes),
        "Battery swaps": len(plan.routes) - len({route.drone for route in plan.routes}),
        "Bends": sum(len(route.path) - len(route.stops) - 2 for route in plan.routes),
    }
    return [f"seed {seed}: {fault}" for fault in faults], Counter(tally)
