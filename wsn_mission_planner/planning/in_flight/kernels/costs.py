"""The cost of a section, of a sortie and of the whole; and undoing a move."""

import math

from wsn_mission_planner.planning.in_flight.kernels.path import (
    draw,
    excess_swerve_m,
    is_clear,
    time_path,
)
from wsn_mission_planner.planning.in_flight.kernels.records import (
    MOST_CORNERS,
    MOST_MEMBERS,
    Refinement,
)
from wsn_mission_planner.planning.in_flight.kernels.schedule import lost_s
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.state.records import FAR, Record

_MOST_EXPONENT = 500.0
# Between equal times, the path with fewer waypoints wins. And where the drone has time to lose,
# the shorter path wins: otherwise it might as well circle as hover.
_TIE_S_PER_POINT = 0.006
_TIE_OF_CRUISE = 0.03
# A sensor that costs nothing leaves the longest sortie, whose path is then more free to change.
_TIE_S_PER_SENSOR = 0.015
# About what it costs to ease a turn that is too hard.
_SWERVE_S_PER_M = 0.8


@kernel
def retime(state: Refinement, number: int) -> bool:
    """Time a section as it now is. Return False if it misses a sensor or enters a keep-out."""
    section = state.sections[number]
    sortie = state.sorties[section.sortie]
    drone = state.drones[sortie.drone]
    draw(state, number, drone)
    length_m, duration_s = time_path(state, section, drone)
    state.run.work += 2 + (state.run.steps * (4 + section.members)) // 32 + section.members
    duration_s += lost_s(state, number, drone) + _TIE_S_PER_POINT * state.run.points
    if duration_s >= FAR or (drone.first_chain < drone.end_chain and not is_clear(state, drone)):
        return False
    duration_s += _SWERVE_S_PER_M * excess_swerve_m(state, section, drone)
    _charge(state, sortie, length_m - section.length_m, duration_s - section.duration_s)
    section.length_m, section.duration_s = length_m, duration_s
    return True


@kernel
def _charge(state: Refinement, sortie: Record, added_m: float, added_s: float) -> None:
    drone, cost = state.drones[sortie.drone], 0.0
    sortie.length_m += added_m
    sortie.duration_s += added_s
    if sortie.members or sortie.is_aloft:
        slow_s = sortie.duration_s - sortie.length_m / drone.speed
        over_s = max(0.0, sortie.duration_s - sortie.spare_s)
        over_j = drone.j_per_m * sortie.length_m + drone.hover_w * slow_s - sortie.spare_j
        if over_j > 0.0:
            over_s = max(over_s, over_j / drone.hover_w)
        cost = sortie.launch + drone.per_m * sortie.length_m + drone.per_s * slow_s
        tie_s = _TIE_S_PER_SENSOR * sortie.members + _TIE_OF_CRUISE * sortie.length_m / drone.speed
        cost += state.run.penalty * over_s + drone.per_s * tie_s
    drone.cost += cost - sortie.cost
    state.run.total += cost - sortie.cost
    sortie.cost = cost
    _weigh(state, drone)


@inlined
def _weigh(state: Refinement, drone: Record) -> None:
    exponent = (_end_of(drone) - state.run.reference) / state.run.softness
    drone.weight = math.exp(max(-_MOST_EXPONENT, min(_MOST_EXPONENT, exponent)))


@inlined
def _end_of(drone: Record) -> float:
    return float(drone.cost + drone.once) if drone.cost > 1e-6 else 0.0


@kernel
def reweigh(state: Refinement) -> None:
    """Centre the smooth maximum on the longest drone, after the softness has changed."""
    state.run.reference = 0.0
    for drone in state.drones:
        state.run.reference = max(state.run.reference, _end_of(drone))
    for drone in state.drones:
        _weigh(state, drone)


@kernel
def objective(state: Refinement) -> float:
    """Return what is minimised. For the makespan it is a smooth maximum, plus some of the sum."""
    run = state.run
    if not run.is_makespan:
        return float(run.total)
    weights = run.heaviest = 0.0
    for drone in state.drones:
        weights += drone.weight
        run.heaviest = max(run.heaviest, drone.weight)
    smooth = len(state.drones) * run.softness * math.log(weights)
    return float((1.0 - run.sum_weight) * smooth + run.sum_weight * run.total)


@kernel
def save(state: Refinement, number: int) -> None:
    """Keep a copy of a section that is about to change."""
    slot = state.run.sections + state.run.saved
    state.run.saved += 1
    _copy(state, number, slot)
    state.sections[slot].original = number


@kernel
def undo(state: Refinement, mark: int) -> None:
    """Put back the sections saved since there were `mark` copies."""
    while state.run.saved > mark:
        state.run.saved -= 1
        slot = state.run.sections + state.run.saved
        kept = state.sections[slot]
        section, sortie = state.sections[kept.original], state.sorties[kept.sortie]
        sortie.members += kept.members - section.members
        _charge(
            state, sortie, kept.length_m - section.length_m, kept.duration_s - section.duration_s
        )
        _copy(state, slot, kept.original)
        for index in range(kept.members):
            state.sensors[state.members[slot * MOST_MEMBERS + index].sensor].section = kept.original


@kernel
def _copy(state: Refinement, source: int, target: int) -> None:
    section, copy = state.sections[source], state.sections[target]
    copy.share, copy.length_m, copy.duration_s = section.share, section.length_m, section.duration_s
    copy.sortie, copy.corners, copy.members = section.sortie, section.corners, section.members
    for index in range(section.corners):
        copy_corner(
            state.corners[source * MOST_CORNERS + index],
            state.corners[target * MOST_CORNERS + index],
        )
    for index in range(section.members):
        member = state.members[source * MOST_MEMBERS + index]
        twin = state.members[target * MOST_MEMBERS + index]
        twin.sensor, twin.timing = member.sensor, member.timing


@inlined
def copy_corner(source: Record, target: Record) -> None:
    """Make one corner the same as another."""
    target.x, target.y, target.radius_m = source.x, source.y, source.radius_m
