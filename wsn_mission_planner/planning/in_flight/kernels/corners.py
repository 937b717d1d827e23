"""Moves that change the shape of a path."""

import math

from wsn_mission_planner.planning.in_flight.kernels.costs import copy_corner, retime, save
from wsn_mission_planner.planning.in_flight.kernels.records import MOST_CORNERS, Refinement
from wsn_mission_planner.search.kernels.geometry.plane import TINY, norm
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.rng import uniform
from wsn_mission_planner.search.kernels.state.records import NONE, Record

SHIFT, SLIDE, SHIFT_LEG, ROUND, REMOVE, SPLIT, MERGE, BEND = range(8)
# The share of the moves that are of each kind or an earlier one.
_SHARES = (0.28, 0.52, 0.68, 0.78, 0.85, 0.90, 0.95)
# A step is between these shares of a typical reach, evenly in its logarithm.
_SHORTEST_STEP, _LONGEST_STEP = 0.004, 0.6


@kernel
def random_kind(run: Record) -> int:
    """Return a kind of move."""
    draw, kind = uniform(run), 0
    for share in _SHARES:
        kind += draw > share
    return kind


@kernel
def corner_at(state: Refinement, number: int, index: int) -> tuple[float, float]:
    """Return a corner of a section. One beyond either end is the next point of the sortie."""
    section = state.sections[number]
    sortie = state.sorties[section.sortie]
    if index < 0:
        if section.before == NONE:
            return sortie.start_x, sortie.start_y
        number, index = section.before, state.sections[section.before].corners - 1
    elif index >= section.corners:
        if section.after == NONE:
            return sortie.end_x, sortie.end_y
        number, index = section.after, 0
    corner = state.corners[number * MOST_CORNERS + index]
    return corner.x, corner.y


@inlined
def full_speed_radius_m(state: Refinement, number: int) -> float:
    """Return the tightest turn that the section's drone flies without slowing."""
    drone = state.drones[state.sorties[state.sections[number].sortie].drone]
    return float(1.001 * drone.speed**2 / drone.turning) if drone.most_in_arc > 1 else 0.0


@kernel
def insert(state: Refinement, number: int, index: int, x: float, y: float, radius_m: float) -> None:
    """Put a new corner before the one at `index`. The section must have room."""
    row, section = number * MOST_CORNERS, state.sections[number]
    for later in range(section.corners, index, -1):
        copy_corner(state.corners[row + later - 1], state.corners[row + later])
    section.corners += 1
    corner = state.corners[row + index]
    corner.x, corner.y, corner.radius_m = x, y, radius_m


@kernel
def _remove(state: Refinement, number: int, index: int) -> None:
    row, section = number * MOST_CORNERS, state.sections[number]
    section.corners -= 1
    for later in range(index, section.corners):
        copy_corner(state.corners[row + later + 1], state.corners[row + later])


@kernel
def begin(state: Refinement, number: int) -> tuple[float, float, float, float]:
    """Save a section and return its two ends' corners, for `finish`."""
    save(state, number)
    first_x, first_y = corner_at(state, number, 0)
    last_x, last_y = corner_at(state, number, state.sections[number].corners - 1)
    return first_x, first_y, last_x, last_y


@kernel
def finish(state: Refinement, number: int, ends: tuple[float, float, float, float]) -> bool:
    """Time a changed section, and each neighbour whose last leg has moved with it."""
    section = state.sections[number]
    first_x, first_y = corner_at(state, number, 0)
    last_x, last_y = corner_at(state, number, section.corners - 1)
    is_first_moved = section.before != NONE and (first_x != ends[0] or first_y != ends[1])
    is_last_moved = section.after != NONE and (last_x != ends[2] or last_y != ends[3])
    if is_first_moved:
        save(state, section.before)
        before = state.sections[section.before]
        x, y = corner_at(state, number, -1)
        before.share = _same_place(x, y, ends[0], ends[1], first_x, first_y, before.share)
    if is_last_moved:
        save(state, section.after)
        x, y = corner_at(state, number, section.corners)
        section.share = 1 - _same_place(x, y, ends[2], ends[3], last_x, last_y, 1 - section.share)
    return (
        retime(state, number)
        and (not is_first_moved or retime(state, section.before))
        and (not is_last_moved or retime(state, section.after))
    )


@inlined
def _same_place(
    x: float, y: float, old_x: float, old_y: float, new_x: float, new_y: float, share: float
) -> float:
    """Return the share of a leg from x, y that is as far along it as before its end moved."""
    return min(1.0, share * norm(old_x - x, old_y - y) / (norm(new_x - x, new_y - y) + TINY))


@kernel
def reshape(state: Refinement, number: int, index: int, kind: int) -> bool:
    """Make a move at one corner, and return whether the result is legal."""
    section, run = state.sections[number], state.run
    is_last = index == section.corners - 1
    if (
        (kind == REMOVE and section.corners == 1)
        or (is_last and kind in (MERGE, SHIFT_LEG))
        or (section.corners == MOST_CORNERS and kind in (SPLIT, BEND))
    ):
        kind = SHIFT
    ends, corner = begin(state, number), state.corners[number * MOST_CORNERS + index]
    step_m = run.scale_m * _SHORTEST_STEP * (_LONGEST_STEP / _SHORTEST_STEP) ** uniform(run)
    signed_m, side = (step_m if uniform(run) < 0.5 else -step_m), (1 if uniform(run) < 0.5 else -1)
    if kind == SHIFT:
        angle = 2 * math.pi * uniform(run)
        corner.x += step_m * math.cos(angle)
        corner.y += step_m * math.sin(angle)
    elif kind == SLIDE:
        _slide(state, number, index, side, signed_m)
    elif kind == SHIFT_LEG:
        _slide(state, number, index, -1, signed_m * (2 * uniform(run) - 1))
        _slide(state, number, index + 1, 1, signed_m * (2 * uniform(run) - 1))
    elif kind == ROUND:
        _round(state, number, index)
    elif kind == REMOVE:
        _remove(state, number, index)
    elif kind == SPLIT:
        _split(state, number, index, step_m)
    elif kind == MERGE:
        _merge(state, number, index)
    else:
        _bend(state, number, index, side, signed_m)
    return finish(state, number, ends)


@kernel
def _towards(state: Refinement, number: int, index: int, side: int) -> tuple[float, float, float]:
    """Return the direction and the distance from a corner to its neighbour on one side."""
    corner = state.corners[number * MOST_CORNERS + index]
    x, y = corner_at(state, number, index + side)
    length_m = norm(x - corner.x, y - corner.y) + TINY
    return (x - corner.x) / length_m, (y - corner.y) / length_m, length_m


@kernel
def _slide(state: Refinement, number: int, index: int, side: int, step_m: float) -> None:
    """Move a corner along one of its legs, which so keeps its line."""
    east, north, _ = _towards(state, number, index, side)
    corner = state.corners[number * MOST_CORNERS + index]
    corner.x += step_m * east
    corner.y += step_m * north


@kernel
def _round(state: Refinement, number: int, index: int) -> None:
    """Change a corner's radius, and move the corner so that the arc's middle stays about put."""
    corner, run = state.corners[number * MOST_CORNERS + index], state.run
    full_m, draw = full_speed_radius_m(state, number), uniform(run)
    radius_m = full_m if corner.radius_m < full_m else 0.0
    if draw < 0.4:
        radius_m = min(full_m, max(0.0, corner.radius_m + full_m * (draw - 0.2)))
    back_x, back_y, _ = _towards(state, number, index, -1)
    on_x, on_y, _ = _towards(state, number, index, 1)
    inward = norm(back_x + on_x, back_y + on_y) + TINY  # twice the sine of half the turn
    cosine = math.sqrt(max(0.01, 1.0 - inward**2 / 4))
    out_m = (radius_m - corner.radius_m) * (1.0 / cosine - 1.0) * (0.6 + 0.8 * uniform(run))
    corner.x -= out_m * (back_x + on_x) / inward
    corner.y -= out_m * (back_y + on_y) / inward
    corner.radius_m = radius_m


@kernel
def _split(state: Refinement, number: int, index: int, step_m: float) -> None:
    """Make two corners of one, side by side across its turn."""
    corner = state.corners[number * MOST_CORNERS + index]
    back_x, back_y, _ = _towards(state, number, index, -1)
    on_x, on_y, _ = _towards(state, number, index, 1)
    across = norm(on_x - back_x, on_y - back_y) + TINY
    east, north = (on_x - back_x) / across, (on_y - back_y) / across
    if uniform(state.run) < 0.5:
        corner.radius_m = full_speed_radius_m(state, number)
        step_m = corner.radius_m * (1.0 - across / 2) * (0.5 + uniform(state.run)) + step_m / 4
    x, y, radius_m = corner.x + step_m * east, corner.y + step_m * north, corner.radius_m
    corner.x -= step_m * east
    corner.y -= step_m * north
    insert(state, number, index + 1, x, y, radius_m)


@kernel
def _merge(state: Refinement, number: int, index: int) -> None:
    """Make one corner of two: between them, or towards where their outer legs cross."""
    corner = state.corners[number * MOST_CORNERS + index]
    after = state.corners[number * MOST_CORNERS + index + 1]
    back_x, back_y, _ = _towards(state, number, index, -1)
    on_x, on_y, _ = _towards(state, number, index + 1, 1)
    east, north, share = after.x - corner.x, after.y - corner.y, uniform(state.run)
    sine = back_x * on_y - back_y * on_x
    x, y = corner.x + share * east, corner.y + share * north
    if abs(sine) > 0.05:
        along_m, share = (east * on_y - north * on_x) / sine, min(1.0, 2 * uniform(state.run))
        x += share * (corner.x + along_m * back_x - x)
        y += share * (corner.y + along_m * back_y - y)
    radius_m = max(corner.radius_m, after.radius_m)
    if back_x * on_x + back_y * on_y > 0.7:  # a wide turn about becomes a sharp one
        inward_m, radius_m = 0.08 * state.run.scale_m * (uniform(state.run) - 0.2), 0.0
        x = corner.x + share * east + inward_m * (back_x + on_x)
        y = corner.y + share * north + inward_m * (back_y + on_y)
    corner.x, corner.y, corner.radius_m = x, y, radius_m
    _remove(state, number, index + 1)


@kernel
def _bend(state: Refinement, number: int, index: int, side: int, step_m: float) -> None:
    """Add a corner beside one of a corner's legs."""
    corner = state.corners[number * MOST_CORNERS + index]
    east, north, length_m = _towards(state, number, index, side)
    along_m = length_m * uniform(state.run)
    x, y = corner.x + along_m * east - step_m * north, corner.y + along_m * north + step_m * east
    insert(state, number, index + (side > 0), x, y, full_speed_radius_m(state, number))


@kernel
def straighten(state: Refinement, number: int, index: int, share: float) -> bool:
    """Move a corner a share of the way into its turn, and return whether the result is legal."""
    ends, corner = begin(state, number), state.corners[number * MOST_CORNERS + index]
    back_x, back_y, back_m = _towards(state, number, index, -1)
    on_x, on_y, on_m = _towards(state, number, index, 1)
    corner.x += share * min(back_m, on_m) * (back_x + on_x)
    corner.y += share * min(back_m, on_m) * (back_y + on_y)
    return finish(state, number, ends)
