"""Rows that stand for one sensor, as in a log of readings, visits or deployments."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product

from wsn_mission_planner.formats.fields.positions.parsing import Positions
from wsn_mission_planner.formats.fields.source import Source, listed, quoted
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.model import InputError, Point

# The indices, among the positions, of the rows of one sensor. The first gives its place and its id.
Group = list[int]

# Coordinates rounded to five decimals of a degree differ by less than this.
_SAME_PLACE_M = 1.0
# How far apart a handheld receiver may put one sensor on two visits.
_SAME_SITE_M = 25.0
# Some devices share a mast. A log repeats at least this share of its rows.
_LEAST_SHARE_OF_A_LOG = 0.25


def by_place(positions: Positions) -> list[Group]:
    """Group each row with the first that is at its place."""
    groups: list[Group] = []
    squares: dict[tuple[int, int], list[tuple[Point, Group]]] = defaultdict(list)
    exact: dict[Point, Group] = {}
    for index, point in enumerate(zip(positions.xs, positions.ys, strict=True)):
        if point not in exact:
            column, row = (math.floor(value / _SAME_PLACE_M) for value in point)
            around = product((column - 1, column, column + 1), (row - 1, row, row + 1))
            nearby = (entry for square in around for entry in squares.get(square, ()))
            group = next((g for at, g in nearby if math.dist(at, point) < _SAME_PLACE_M), None)
            if group is None:
                groups.append(group := [])
                squares[column, row].append((point, group))
            exact[point] = group
        exact[point].append(index)
    return groups


def by_id(
    groups: list[Group], ids: Sequence[str], table: Table, positions: Positions, source: Source
) -> list[Group]:
    """Join the groups that have one id at one place. `ids` has an id for each group."""
    if len(set(ids)) == len(ids) or table.repeats_are_usual:
        return groups
    options = source.options
    within_m = _SAME_SITE_M if options.merge_repeats else _SAME_PLACE_M
    joined: list[Group] = []
    latest: dict[str, Group] = {}
    exact: dict[tuple[str, Point], Group] = {}
    moved_m: dict[str, float] = {}
    for name, group in zip(ids, groups, strict=True):
        point = _point(positions, group)
        earlier = exact.get((name, point)) or latest.get(name)
        apart_m = math.dist(point, _point(positions, earlier)) if earlier else math.inf
        if earlier and apart_m < within_m:
            earlier += group
            if apart_m >= _SAME_PLACE_M:
                moved_m[name] = max(apart_m, moved_m.get(name, 0.0))
            continue
        if earlier and not options.rename_repeats:
            rows = (table.numbers[positions.rows[each[0]]] for each in (group, earlier))
            raise _used_twice(name, table.noun, apart_m, *rows)
        joined.append(list(group))
        latest[name] = exact[name, point] = joined[-1]
    if moved_m:
        named = listed([f"{quoted(name)} by {metres:.0f} m" for name, metres in moved_m.items()])
        source.warn(f"the first position of each id is used; later ones differ: {named}")
    if len(joined) < len(groups) and not options.merge_repeats:
        source.warn(
            f"rows that repeat an id at its place are one sensor, so its {len(groups):,} "
            f"{table.noun}s are read as {len(joined):,}"
        )
    return joined


def warn_of_shared_places(groups: list[Group], positions: Positions, source: Source) -> None:
    """Warn where so many sensors share places that the rows are probably visits to a few."""
    places = len({_point(positions, group) for group in groups})
    if len(groups) - places >= max(2, _LEAST_SHARE_OF_A_LOG * len(groups)):
        source.warn(
            f"its {len(groups):,} sensors are at only {places:,} place{'s' * (places > 1)}. If "
            "its rows are visits or deployments, give --merge-repeats for one sensor at each place"
        )


def _point(positions: Positions, group: Group) -> Point:
    return positions.xs[group[0]], positions.ys[group[0]]


def _used_twice(name: str, noun: str, apart_m: float, row: int, earlier_row: int) -> InputError:
    merge = "--merge-repeats if it is one sensor, " if apart_m < _SAME_SITE_M else ""
    return InputError(
        f"{noun} {row}: the id {quoted(name)} is used twice, first in {noun} {earlier_row}, "
        f"{apart_m:,.0f} m away. Give {merge}--rename-repeats to keep both, or --id-column to "
        "name the sensors by another column"
    )
