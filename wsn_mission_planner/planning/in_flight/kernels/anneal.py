"""Simulated annealing over corners, the order of the readings, and who reads which sensor."""

import math

from wsn_mission_planner.planning.in_flight.kernels import corners
from wsn_mission_planner.planning.in_flight.kernels.corners import corner_at, reshape
from wsn_mission_planner.planning.in_flight.kernels.costs import objective, retime, save, undo
from wsn_mission_planner.planning.in_flight.kernels.path import end_of, start_of
from wsn_mission_planner.planning.in_flight.kernels.records import (
    MOST_CORNERS,
    MOST_MEMBERS,
    NEIGHBOURS,
    Refinement,
)
from wsn_mission_planner.planning.in_flight.kernels.schedule import disc_m
from wsn_mission_planner.search.kernels.geometry.plane import nearest_on_segment, norm
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.rng import below, uniform
from wsn_mission_planner.search.kernels.state.records import FAR, NONE, Record

# The share of the moves that are of each kind or an earlier one. The rest hand a sensor over.
_RESHAPE, _REORDER, _MOVE_JOIN = 0.62, 0.76, 0.79
# Moves spent on the two paths before a handover is judged.
_REPAIRS = 14
# How often a drone that sets no makespan is looked at, against one that does.
_LEAST_ATTENTION = 0.3


@kernel
def anneal(state: Refinement, work: int) -> None:
    """Make moves until so much work is done."""
    run = state.run
    until, value = run.work + work, objective(state)
    while run.work < until:
        run.work += 1
        number = below(run, run.sections)
        section = state.sections[number]
        drone = state.drones[state.sorties[section.sortie].drone]
        if run.is_makespan and uniform(run) > _LEAST_ATTENTION + drone.weight / run.heaviest:
            continue
        limit, draw = value - run.temperature * math.log(1.0 - uniform(run)), uniform(run)
        if draw < _RESHAPE or not section.members:
            index = below(run, section.corners)
            is_legal = reshape(state, number, index, corners.random_kind(run))
        elif draw < _REORDER:
            is_legal = _reorder(state, number)
        elif draw < _MOVE_JOIN:
            is_legal = _move_join(state, number)
        else:
            is_legal = _hand_over(state, number, limit)
        value = _judge(state, is_legal, value, limit, 0)
        run.saved = 0


@kernel
def thin_out(state: Refinement) -> None:
    """Remove the corners that the first routes have no use for, and round the others."""
    value = objective(state)
    for kind in (corners.REMOVE, corners.ROUND, corners.REMOVE):
        for number in range(state.run.sections):
            for index in range(state.sections[number].corners - 1, -1, -1):
                value = _judge(state, reshape(state, number, index, kind), value, value, 0)
                state.run.saved = 0


@kernel
def _judge(state: Refinement, is_legal: bool, value: float, limit: float, mark: int) -> float:
    """Keep a move whose objective is within the limit, or else undo it. Return the objective."""
    new_value = objective(state) if is_legal else FAR
    if new_value <= limit:
        return new_value
    undo(state, mark)
    return value


@kernel
def _reorder(state: Refinement, number: int) -> bool:
    run = state.run
    save(state, number)
    member = state.members[number * MOST_MEMBERS + below(run, state.sections[number].members)]
    nudged = member.timing + 0.3 * (uniform(run) - 0.5)
    member.timing = nudged if 0.0 < nudged < 1.0 and uniform(run) < 0.5 else uniform(run)
    return retime(state, number)


@kernel
def _move_join(state: Refinement, number: int) -> bool:
    section = state.sections[number]
    if section.after == NONE:
        return False
    save(state, number)
    save(state, section.after)
    section.share = min(1.0, max(0.0, section.share + (2 * uniform(state.run) - 1) ** 3))
    return retime(state, number) and retime(state, section.after)


@kernel
def _hand_over(state: Refinement, source: int, limit: float) -> bool:
    """Give a sensor to another section, and let both paths adapt."""
    run, giver = state.run, state.sections[source]
    member = state.members[source * MOST_MEMBERS + below(run, giver.members)]
    name = member.sensor
    sensor, target = state.sensors[name], _taker(state, source, name)
    if target == NONE:
        return False
    taker = state.sections[target]
    radius_m = disc_m(sensor, state.drones[state.sorties[taker.sortie].drone])
    leg, x, y, apart_m = _nearest(state, target, sensor)
    is_beyond = apart_m > radius_m + run.scale_m * 4 * uniform(run) ** 2
    if radius_m < 0.0 or (is_beyond and state.sorties[taker.sortie].members):
        return False

    ends = corners.begin(state, target)
    save(state, source)
    last = state.members[source * MOST_MEMBERS + giver.members - 1]
    member.sensor, member.timing = last.sensor, last.timing
    new = state.members[target * MOST_MEMBERS + taker.members]
    new.sensor, new.timing, sensor.section = name, uniform(run), target
    giver.members -= 1
    taker.members += 1
    state.sorties[giver.sortie].members -= 1
    state.sorties[taker.sortie].members += 1
    if apart_m > radius_m:
        inside = radius_m / apart_m * (0.8 + 0.19 * uniform(run))
        x, y = (
            sensor.disc_x + inside * (x - sensor.disc_x),
            sensor.disc_y + inside * (y - sensor.disc_y),
        )
        _lead_through(state, target, leg, x, y)
    if not (corners.finish(state, target, ends) and retime(state, source)):
        return False
    value = objective(state)
    if value > limit:
        _repair(state, source, target, sensor, value, limit)
    return True


@inlined
def _taker(state: Refinement, source: int, sensor: int) -> int:
    """Return a section with room, mostly that of one of the sensor's neighbours, or NONE."""
    run, target = state.run, source
    for _ in range(4):
        if target == source:
            neighbour = state.neighbours[sensor * NEIGHBOURS + below(run, NEIGHBOURS)]
            target = state.sensors[neighbour].section
    if target == source or uniform(run) < 0.15:
        target = below(run, run.sections)
    giver, taker = state.sections[source], state.sections[target]
    is_full = taker.members == MOST_MEMBERS or taker.corners == MOST_CORNERS
    is_same_drone = state.sorties[giver.sortie].drone == state.sorties[taker.sortie].drone
    return (
        NONE
        if target == source or is_full or not (is_same_drone or run.may_change_drone)
        else target
    )


@kernel
def _nearest(state: Refinement, number: int, sensor: Record) -> tuple[int, float, float, float]:
    """Return the corner that ends the leg nearest a sensor's disc, and that point and distance."""
    count, best = state.sections[number].corners, (0, 0.0, 0.0, FAR)
    ax, ay = start_of(state, number)
    for index in range(count + 1):
        bx, by = corner_at(state, number, index) if index < count else end_of(state, number)
        x, y = nearest_on_segment(sensor.disc_x, sensor.disc_y, ax, ay, bx, by)
        apart_m = norm(x - sensor.disc_x, y - sensor.disc_y)
        if apart_m < best[3]:
            best = (index, x, y, apart_m)
        ax, ay = bx, by
    return best


@kernel
def _nearest_corner(state: Refinement, number: int, x: float, y: float) -> int:
    best, best_m = 0, FAR
    for index in range(state.sections[number].corners):
        corner = state.corners[number * MOST_CORNERS + index]
        apart_m = norm(corner.x - x, corner.y - y)
        if apart_m < best_m:
            best, best_m = index, apart_m
    return best


@inlined
def _lead_through(state: Refinement, number: int, leg: int, x: float, y: float) -> None:
    """Make a path pass a point: by a new corner, or by moving one that is near."""
    corner = state.corners[number * MOST_CORNERS + _nearest_corner(state, number, x, y)]
    is_unused = state.sorties[state.sections[number].sortie].members == 1
    if is_unused or norm(corner.x - x, corner.y - y) < 1.5 * state.run.scale_m * uniform(state.run):
        corner.x, corner.y, corner.radius_m = x, y, 0.0
    else:
        radius_m = corners.full_speed_radius_m(state, number) * (uniform(state.run) < 0.5)
        corners.insert(state, number, leg, x, y, radius_m)


@kernel
def _repair(
    state: Refinement, source: int, target: int, sensor: Record, value: float, limit: float
) -> None:
    """Improve both paths near a sensor that has changed hands, until they are within the limit."""
    run = state.run
    for attempt in range(_REPAIRS):
        number = target if attempt % 3 == 2 else source
        index = _nearest_corner(state, number, sensor.disc_x, sensor.disc_y)
        mark = run.saved
        if attempt == 0:
            is_legal = reshape(state, number, index, corners.REMOVE)
        elif attempt in (1, 3):
            is_legal = corners.straighten(state, number, index, 0.3 * uniform(run) ** 2)
        else:
            is_legal = reshape(state, number, index, corners.random_kind(run))
        new_value = _judge(state, is_legal, value, value, mark)
        if new_value <= limit or (attempt == 3 and new_value - limit > 8 * run.temperature):
            return
        value = new_value
