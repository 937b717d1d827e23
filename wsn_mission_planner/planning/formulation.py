"""Put a task's rules, drones and zones in the search's terms."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from wsn_mission_planner.flight_model.estimate import Estimate
from wsn_mission_planner.flight_model.routes import least_stop_s
from wsn_mission_planner.flight_model.wind import wind_velocity_m_s
from wsn_mission_planner.model import Drone, Settings, Zone
from wsn_mission_planner.model.drone import DRAG_SHARE_S3_M3, SECONDS_PER_HOUR
from wsn_mission_planner.planning.airspace.heights import barring_zones, outside
from wsn_mission_planner.planning.airspace.keep_outs import (
    column_reach_m,
    columns_for,
    grown_zones,
)
from wsn_mission_planner.planning.airspace.outlines import (
    MARGIN_M,
    convex_corners,
    polygons_of,
    rings_of,
)
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.kernels.state import records
from wsn_mission_planner.search.kernels.state.records import FAR, Barriers, Record, Table
from wsn_mission_planner.search.problem import Problem
from wsn_mission_planner.search.zone_tables import Outline, barriers_of

# The search does not see the small bends round other drones' pads, so it keeps this in hand.
_DETOUR_ALLOWANCE_M = 4.0
# Between equal distances, the shorter hover wins.
_TIE_M_PER_S = 1e-5
# The search's sums round differently from the quality formulas.
_QUALITY_MARGIN = 1e-7
_MOST_WAYS = 40_000_000  # distances between corners, over all flight levels


def blank_problem(task: Task) -> Problem:
    """Return the task as a problem that has no items yet."""
    drones = np.zeros(len(task.flyers), records.DRONE)
    losses_s = [_stop_loss_s(drone, task.settings) for drone in task.flyers]
    stop_s = min(losses_s, default=task.settings.stop_time)
    for row, drone in zip(drones, task.flyers, strict=True):
        _fill_drone(row, drone, task, stop_s)
    barriers, drones["layer"] = _barriers(task)
    lowest_m = min(drone.altitude_m for drone in task.drones)
    columns = [(*each.pad, each.level_m) for each in task.drones if each.altitude_m > lowest_m]
    table = np.array(columns, records.COLUMN)
    rules, items = _rules(task, table, stop_s), np.zeros(0, records.ITEM)
    return Problem(rules, items, drones, table, barriers, task.sight.relief)


def _rules(task: Task, columns: Table, stop_s: float) -> Record:
    settings, rules = task.settings, np.zeros(1, records.RULES)[0]
    rules["mean_weight"], rules["max_weight"], rules["spread_weight"] = settings.stop_weights
    rules["good_quality"] = settings.good_quality
    rules["free_ratio"] = settings.penalty_free_ratio
    rules["exponent"] = settings.degradation_exponent
    rules["least_efficiency"] = settings.min_link_efficiency
    worst_badness = max(0.0, 1 - settings.min_quality - _QUALITY_MARGIN)
    rules["worst_badness"] = worst_badness if settings.min_quality else 2.0
    rules["stop_s"] = stop_s
    rules["is_makespan"] = settings.objective == "makespan"
    rules["is_slant"] = settings.slant_range
    rules["has_zones"] = task.field.has_zones
    rules["has_terrain"] = task.surface is not None
    rules["has_wind"] = bool(settings.wind and settings.wind[0])
    rules["wind_x"], rules["wind_y"] = wind_velocity_m_s(*settings.wind or (0, 0))
    rules["column_m"] = reach_m = column_reach_m(task.drones) + MARGIN_M
    if len(columns):
        rules["columns_west"] = columns["x"].min() - reach_m
        rules["columns_east"] = columns["x"].max() + reach_m
        rules["columns_south"] = columns["y"].min() - reach_m
        rules["columns_north"] = columns["y"].max() + reach_m
    return rules


def _stop_loss_s(drone: Drone, settings: Settings) -> float:
    """Return the time that a stop between two long legs loses."""
    return max(Estimate.of(drone).stop_s, least_stop_s(drone, settings))


def _cost(
    drone: Drone, estimate: Estimate, settings: Settings, metres: float, seconds: float
) -> float:
    """Return what a sortie of this length, stopped for this long, adds to the objective."""
    if settings.objective == "energy":
        return estimate.energy_wh(metres, seconds)
    duration_s = estimate.duration_s(metres, seconds)
    if settings.objective == "makespan":
        return duration_s + drone.swap_time_s
    return duration_s if settings.objective == "airtime" else metres + _TIE_M_PER_S * duration_s


def _fill_drone(row: Record, drone: Drone, task: Task, stop_s: float) -> None:
    settings, state, estimate = task.settings, task.state_of(drone), task.estimate(drone)
    fixed = _cost(drone, estimate, settings, 0, 0)
    # Over a long stretch, so that taking the fixed part off again loses no digits.
    row["per_m"] = (_cost(drone, estimate, settings, 2**20, 0) - fixed) / 2**20
    row["per_s"] = (_cost(drone, estimate, settings, 0, 2**20) - fixed) / 2**20
    row["once"] = state.ready_in_s - drone.swap_time_s if settings.objective == "makespan" else 0
    row["altitude_m"], row["s_per_m"] = drone.level_m, 1 / drone.speed_m_s
    row["j_per_m"], row["hover_w"] = estimate.cruise_w / drone.speed_m_s, estimate.hover_w
    row["is_limited"] = drone.is_limited
    _fill_outdoors(row, drone, settings)
    row["leg_s"] = _stop_loss_s(drone, settings) - stop_s
    row["bend_s"] = estimate.ramps_s
    if drone.motion:
        row["ramps_m"] = 0.0 if least_stop_s(drone, settings) else estimate.ramps_m
        row["free_turn"] = drone.motion.corner_change_m_s / drone.speed_m_s
    # A sortie has one leg more than it has stops, and that leg loses only its ramps.
    last_leg_s = estimate.ramps_s - row["leg_s"]
    allowance_m = _DETOUR_ALLOWANCE_M if drone.is_limited and columns_for(task.drones, drone) else 0
    spare = _spare(drone, estimate, allowance_m, last_leg_s)
    row["pad"] = (*drone.pad, _cost(drone, estimate, settings, 0, last_leg_s), *spare)
    if way_in := task.way_in(drone):
        way_in_m, estimate = math.dist(way_in[0], way_in[-1]), task.estimate(drone, airborne=True)
        spare_s, spare_j = _spare(drone, estimate, allowance_m + way_in_m, last_leg_s)
        spare = (spare_s - state.flown_s, spare_j - state.used_wh * SECONDS_PER_HOUR)
        row["aloft"] = (*way_in[-1], _cost(drone, estimate, settings, way_in_m, last_leg_s), *spare)
        row["is_airborne"] = True


def _fill_outdoors(row: Record, drone: Drone, settings: Settings) -> None:
    """Fill in what the search needs to cost slopes and wind."""
    row["per_j"] = (settings.objective == "energy") / SECONDS_PER_HOUR
    row["s_per_m_up"], row["s_per_m_down"] = 1 / drone.climb_speed_m_s, 1 / drone.descent_speed_m_s
    row["airspeed_m_s"] = drone.max_airspeed_m_s or FAR
    if power := drone.power:
        row["j_per_m_up"] = max(0.0, power.climb_w - power.hover_w) / drone.climb_speed_m_s
        row["calm_hover_w"] = power.hover_w
        row["drag_w"] = DRAG_SHARE_S3_M3 * power.hover_w * drone.speed_m_s**3


def _spare(drone: Drone, estimate: Estimate, metres: float, seconds: float) -> tuple[float, float]:
    """Return the seconds and joules that a sortie has left after its climb, landing and these."""
    spare_s = (drone.endurance_s or FAR) - estimate.duration_s(metres, seconds)
    spare_wh = (drone.usable_wh or FAR) - estimate.energy_wh(metres, seconds)
    return spare_s, spare_wh * SECONDS_PER_HOUR


def _barriers(task: Task) -> tuple[Barriers, Sequence[int]]:
    """Return the zones' tables, and each drone's layer: drones barred alike share one."""
    field, settings = task.field, task.settings

    def outlines(zones: Iterable[Zone]) -> list[Outline]:
        barred = grown_zones((*zones, *outside(field)), task.drones, settings.clearance)
        return [Outline(rings_of(zone.polygon), convex_corners(zone.polygon)) for zone in barred]

    altitudes_m = sorted({drone.altitude_m for drone in task.flyers})
    barring = {each: barring_zones(field, settings, each) for each in altitudes_m}
    sets = list(dict.fromkeys(barring.values())) or [()]
    # If the layers would not fit in memory, some drones go round what they could have passed.
    largest = max(sets, key=len)
    corners = sum(len(outline.corners) for outline in outlines(largest))
    step = max(1, math.ceil(len(sets) * corners**2 / _MOST_WAYS))
    shared = [dict.fromkeys(chain(*sets[n : n + step])) for n in range(0, len(sets), step)]
    layer_at = {each: sets.index(zones) // step for each, zones in barring.items()}
    obstacles = [
        Outline(rings_of(part), np.empty((0, 3, 2)), height_m)
        for shape, height_m in zip(task.obstacles.shapes, task.obstacles.heights_m, strict=True)
        for part in polygons_of(shape)
    ]
    return (
        barriers_of([outlines(zones) for zones in shared], obstacles),
        [layer_at[drone.altitude_m] for drone in task.flyers],
    )
