"""Lay a tour out as the refinement's tables."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from wsn_mission_planner.flight_model.legs import TURNING_SHARE
from wsn_mission_planner.model import Drone, Point
from wsn_mission_planner.model.drone import SECONDS_PER_HOUR
from wsn_mission_planner.planning.airspace.outlines import polygons_of, rings_of
from wsn_mission_planner.planning.assembly import path_for
from wsn_mission_planner.planning.in_flight.discs import Discs, rate_table
from wsn_mission_planner.planning.in_flight.kernels import records
from wsn_mission_planner.planning.in_flight.kernels.records import Refinement
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.kernels.state.records import FAR, NONE, VERTEX, Record, Table
from wsn_mission_planner.search.problem import Indices, Problem, Tour

_LONGEST_WHOLE_SORTIE = 22  # corners; a longer one is cut into sections
_SECTION_CORNERS = 13
_CHAIN_EDGES = 8
# A second beyond a battery costs as much as so many seconds of flight.
_PENALTY = 30.0
# The estimate of a sortie is seldom short by more than this share.
_BATTERY_MARGIN = 0.004
# What any multicopter can turn and brake with: it takes a tilt of 17°.
_LEAST_GRIP_M_S2 = 3.0
_TRACK_SWERVE_M = 0.95  # that comes from a track's straight pieces alone
_SWERVE_MARGIN_M = 0.15


class _Sortie(NamedTuple):
    """Its path between the start and the pad, with the sensor that each corner is for, or NONE."""

    drone: int
    is_aloft: bool
    corners: list[tuple[Point, int]]


def tables_of(task: Task, problem: Problem, tour: Tour, hovered: Collection[int]) -> Refinement:
    """Return tables that have a corner for each sensor of the tour, and are not yet timed."""
    discs = Discs(task, hovered)
    sorties = list(_sorties(task, discs, tour))
    parts = [
        (number, part)
        for number, sortie in enumerate(sorties)
        for part in _in_sections(sortie.corners)
    ]
    drones, chains, vertices = _fleet(task, problem)
    tables = empty_tables(len(sorties), len(parts))._replace(
        rates=rate_table(task),
        sensors=discs.table,
        neighbours=_neighbours(task, tour.by_stop),
        drones=drones,
        chains=chains,
        vertices=vertices,
    )
    for row, sortie in zip(tables.sorties, sorties, strict=True):
        _fill_sortie(row, task, sortie)
    for number, (sortie_number, corners) in enumerate(parts):
        _fill_section(tables, number, sortie_number, corners)
    run = tables.run
    run["sections"], run["softness"] = len(parts), 1.0
    run["is_makespan"] = task.settings.objective == "makespan"
    run["may_change_drone"] = task.settings.objective != "balanced-distance"
    run["scale_m"] = max(5.0, float(np.median(discs.table["disc_m"])))
    run["penalty"] = _PENALTY * cost_per_s(tables)
    return tables


def empty_tables(sorties: int, sections: int) -> Refinement:
    """Return tables with room for so many sorties and sections, and no sensors, drones or zones."""
    slots = sections + records.MOST_SAVED
    return Refinement(
        run=np.zeros(1, records.RUN)[0],
        rates=np.zeros(0),
        sensors=np.zeros(0, records.SENSOR),
        neighbours=np.zeros(0, np.int64),
        drones=np.zeros(0, records.DRONE),
        chains=np.zeros(0, records.CHAIN),
        vertices=np.zeros(0, VERTEX),
        sorties=np.zeros(sorties, records.SORTIE),
        sections=np.zeros(slots, records.SECTION),
        corners=np.zeros(slots * records.MOST_CORNERS, records.CORNER),
        members=np.zeros(slots * records.MOST_MEMBERS, records.MEMBER),
        outline=np.zeros(records.MOST_CORNERS + 2, records.POINT),
        points=np.zeros(records.MOST_POINTS, records.POINT),
        steps=np.zeros(records.MOST_STEPS, records.STEP),
        passes=np.zeros(records.MOST_STEPS, records.PASS),
        windows=np.zeros(records.MOST_MEMBERS, records.WINDOW),
        order=np.zeros(records.MOST_MEMBERS, np.int64),
        gains=np.zeros(records.MOST_MEMBERS * (records.PARTS + 1)),
    )


def most_swerve_m(drone: Drone) -> float:
    """Return the limit on a drone's swerve, which `records.SWERVE_S` describes."""
    assert drone.motion is not None
    acceleration_m_s2 = max(drone.motion.acceleration_m_s2, _LEAST_GRIP_M_S2)
    return acceleration_m_s2 * records.SWERVE_S**2 + _TRACK_SWERVE_M


def cost_per_s(tables: Refinement) -> float:
    """Return what a second of cruise adds to the objective, on average over the fleet."""
    return float((tables.drones["per_m"] * tables.drones["speed"]).mean())


def _sorties(task: Task, discs: Discs, tour: Tour) -> Iterator[_Sortie]:
    """Yield every sortie. An idle drone gets an empty one, so that it can be given work."""
    visits = tour.visits[tour.stop_numbers]
    for number, drone in enumerate(task.flyers):
        rows = np.flatnonzero(visits["drone"] == number)
        sensors = tour.by_stop[rows].tolist()
        places = discs.places_for(sensors, drone, visits[["x", "y"]][rows].tolist())
        own: dict[int, list[tuple[Point, int]]] = {0: []} if task.way_in(drone) else {}
        for sortie, place, sensor in zip(
            visits["sortie"][rows].tolist(), places, sensors, strict=True
        ):
            own.setdefault(sortie, []).append((place, sensor))
        for sortie, visited in (own or {1: []}).items():
            start = task.way_in(drone)[-1] if sortie == 0 else drone.pad
            path = path_for(task, drone, [start, *(place for place, _ in visited), drone.pad])
            corners, reached = [], 0
            for point in path[1:-1] or path[-1:]:
                is_next = reached < len(visited) and point == visited[reached][0]
                corners.append((point, visited[reached][1] if is_next else NONE))
                reached += is_next
            yield _Sortie(number, sortie == 0, corners)


def _in_sections(corners: list[tuple[Point, int]]) -> list[list[tuple[Point, int]]]:
    total = len(corners)
    count = 1 if total <= _LONGEST_WHOLE_SORTIE else math.ceil(total / _SECTION_CORNERS)
    return [corners[total * n // count : total * (n + 1) // count] for n in range(count)]


def _fill_section(
    tables: Refinement, number: int, sortie: int, corners: list[tuple[Point, int]]
) -> None:
    section, sensors = tables.sections[number], [each for _, each in corners if each != NONE]
    section["sortie"], section["share"] = sortie, 0.5
    section["corners"], section["members"] = len(corners), len(sensors)
    section["before"] = section["after"] = NONE
    if number and tables.sections[number - 1]["sortie"] == sortie:
        section["before"], tables.sections[number - 1]["after"] = number - 1, number
    tables.corners[number * records.MOST_CORNERS :][: len(corners)] = [
        (x, y, 0.0) for (x, y), _ in corners
    ]
    tables.members[number * records.MOST_MEMBERS :][: len(sensors)] = [
        (0.3 + 0.4 * (rank + 0.5) / len(sensors), sensor) for rank, sensor in enumerate(sensors)
    ]
    tables.sensors["section"][sensors] = number
    tables.sorties[sortie]["members"] += len(sensors)


def _fill_sortie(row: Record, task: Task, sortie: _Sortie) -> None:
    drone, objective = task.flyers[sortie.drone], task.settings.objective
    state, estimate = task.state_of(drone), task.estimate(drone, airborne=sortie.is_aloft)
    way_in = task.way_in(drone) if sortie.is_aloft else (drone.pad,)
    way_in_m = math.dist(way_in[0], way_in[-1])
    used_s, used_wh = estimate.duration_s(way_in_m, 0), estimate.energy_wh(way_in_m, 0)
    launches = {"makespan": used_s + drone.swap_time_s, "airtime": used_s, "energy": used_wh}
    row["launch"] = launches.get(objective, way_in_m)
    (row["start_x"], row["start_y"]), (row["end_x"], row["end_y"]) = way_in[-1], drone.pad
    row["drone"], row["is_aloft"] = sortie.drone, sortie.is_aloft
    spare_s = (drone.endurance_s or FAR) - used_s - sortie.is_aloft * state.flown_s
    spare_wh = (drone.usable_wh or FAR) - used_wh - sortie.is_aloft * state.used_wh
    row["spare_s"] = spare_s * (1 - _BATTERY_MARGIN)
    row["spare_j"] = spare_wh * (1 - _BATTERY_MARGIN) * SECONDS_PER_HOUR


def _fleet(task: Task, problem: Problem) -> tuple[Table, Table, Table]:
    """Return the tables of the drones, and of the chains and vertices of their keep-outs."""
    drones = np.zeros(len(task.flyers), records.DRONE)
    for name in ("altitude_m", "per_m", "per_s", "once", "j_per_m", "hover_w"):
        drones[name] = problem.drones[name]
    drones["slant_m"] = drones["altitude_m"] * (task.settings.slant_range and task.surface is None)
    chains: list[tuple[float, ...]] = []
    rings, vertices = [np.empty((0, 2))], 0
    for row, drone in zip(drones, task.flyers, strict=True):
        assert drone.motion is not None
        row["speed"], row["acceleration"] = drone.speed_m_s, drone.motion.acceleration_m_s2
        row["turning"] = TURNING_SHARE * drone.motion.acceleration_m_s2
        row["corner_change"] = drone.motion.corner_change_m_s
        row["swerve_m"] = most_swerve_m(drone) - _SWERVE_MARGIN_M
        # An autopilot rounds a corner by itself, and holds only so many waypoints.
        row["most_in_arc"] = 1 if drone.autopilot else records.MOST_CORNERS_IN_ARC
        row["first_chain"] = len(chains)
        cores = task.airspace(drone).cores
        for ring in (
            ring for core in cores for part in polygons_of(core) for ring in rings_of(part)
        ):
            for first in range(0, len(ring) - 1, _CHAIN_EDGES):
                run = ring[first : first + _CHAIN_EDGES + 1]
                (west, south), (east, north) = run.min(axis=0), run.max(axis=0)
                ends = (vertices + first, vertices + first + len(run) - 1)
                chains.append((west, east, south, north, *ends))
            rings.append(ring)
            vertices += len(ring)
        row["end_chain"] = len(chains)
    points = np.ascontiguousarray(np.concatenate(rings)).view(VERTEX).reshape(-1)
    return drones, np.array(chains, records.CHAIN), points


def _neighbours(task: Task, served: Indices) -> Indices:
    """Return, row after row, the served sensors nearest to each served sensor."""
    table = np.zeros((len(task.positions), records.NEIGHBOURS), np.int64)
    if len(served):
        points = task.positions[served] + 1e-6 * np.random.default_rng(0).random((len(served), 2))
        nearest = KDTree(points).query(points, list(range(2, records.NEIGHBOURS + 2)))[1]
        table[served] = served[
            np.where(nearest < len(served), nearest, nearest[:, :1] % len(served))
        ]
    return table.ravel()
