"""The nodes of a mission on real autopilots: shared by `wsn-mission fly` and its launch file."""

from pathlib import Path

from wsn_mission_planner.autopilot.preflight.fleet import FoundFleet
from wsn_mission_planner.bringup.node_specs import FilePath, NodeSpec, planner_nodes


def autopilot_nodes(
    field: FilePath, fleet: FoundFleet, *, key_file: FilePath | None, ask: bool
) -> list[NodeSpec]:
    """Return the planner, its field and a node a drone. The planner holds the drones at first."""
    planner, *others = planner_nodes(field, fleet.config, use_sim_time=False)
    shared = {
        "origin": [fleet.origin.latitude, fleet.origin.longitude],
        "signing_key": str(Path(key_file).absolute()) if key_file else "",
        "ask": ask,
        "use_sim_time": False,
    }
    drones = [
        NodeSpec(
            "autopilot",
            f"{drone}_autopilot",
            {"drone": drone, "link": address, "system": system, **shared},
        ).with_parameters(failed_check=fleet.failed_check(drone))
        for drone, address, system in (found.link for found in fleet.surveys)
    ]
    return [planner.with_parameters(auto_start=not ask), *others, *drones]
