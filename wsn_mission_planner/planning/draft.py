"""A plan in the making: legal routes, in terms of the search's items and of the sensors."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.model.quality import extra_hover_s
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.kernels.state.records import FAR, ITEM, NO_LEGAL_SPOT, NONE, Table
from wsn_mission_planner.search.problem import Floats, Problem, Tour, positions_of
from wsn_mission_planner.search.solve import mend
from wsn_mission_planner.search.starts import fresh_start

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Draft:
    """`tour` lists items, and `groups` has one stop an item, which lists that item's sensors.

    `unserved` gives the search's reason for each sensor that no item holds.
    """

    problem: Problem
    tour: Tour
    groups: Tour
    unserved: dict[int, int]

    @property
    def rank(self) -> tuple[int, float]:
        """Lower is better: serving every sensor comes before the objective."""
        return len(self.unserved), self.tour.value

    def or_better(self, other: "Draft") -> "Draft":
        """Return this draft, unless the other ranks better."""
        return self if self.rank <= other.rank else other

    def in_sensors(self) -> Tour:
        """Return the tour with sensors in place of items."""
        expanded = self.groups.pick(self.tour.by_stop)
        edges = np.concatenate([[0], expanded.visits["end"]])
        visits = self.tour.visits.copy()
        visits["first"], visits["end"] = edges[visits["first"]], edges[visits["end"]]
        return Tour(visits, expanded.by_stop)


def draft_of(
    task: Task, blank: Problem, tour: Tour, is_pinned: Mask, *, reroute: bool = False
) -> Draft:
    """Make a tour of sensors legal. Stops whose sensors are pinned stay as they are, if they can.

    A stop whose drone is NONE, and a sensor in no stop, go where they cost least. A pinned stop
    that no drone can fly is split into free sensors. A free sensor that cannot be read well
    is read badly, and one that cannot be read at all is unserved.
    """
    is_pinned, is_lenient = is_pinned.copy(), np.zeros_like(is_pinned)
    unserved = dict.fromkeys(np.flatnonzero(~task.is_audible).tolist(), NO_LEGAL_SPOT)
    while True:
        draft = _itemised(task, blank, tour, is_pinned, is_lenient, unserved)
        if not len(draft.problem.items):
            return replace(draft, tour=replace(draft.tour, value=0.0))
        start = draft.tour
        if reroute:
            start = fresh_start(draft.problem, start, 0, np.random.default_rng(task.settings.seed))
        routed = start.pick(np.flatnonzero(start.visits["drone"] != NONE))
        draft = replace(draft, tour=mend(draft.problem, routed))
        if not draft.tour.left_out:
            return draft
        for item, reason in draft.tour.left_out.items():
            group = draft.groups.visits[item]
            sensors = draft.groups.by_stop[group["first"] : group["end"]]
            if is_lenient[sensors[0]]:
                unserved[int(sensors[0])] = reason
            is_lenient[sensors] = not is_pinned[sensors[0]]
            is_pinned[sensors] = False
        tour, reroute = draft.in_sensors(), False


def _itemised(
    task: Task,
    blank: Problem,
    tour: Tour,
    is_pinned: Mask,
    is_lenient: Mask,
    unserved: dict[int, int],
) -> Draft:
    """Make one item of each pinned stop, then one of each other sensor that is to be served."""
    tour = tour.pick(np.flatnonzero(tour.sizes)).in_flying_order()
    is_whole = is_pinned[tour.by_stop[tour.visits["first"]]]
    pinned = tour.pick(np.flatnonzero(is_whole))
    is_free = np.ones(len(is_pinned), dtype=bool)
    is_free[pinned.by_stop] = is_free[list(unserved)] = False
    free = np.flatnonzero(is_free)
    items = np.concatenate(
        [_pinned_items(task, pinned), _free_items(task, free, is_lenient)], dtype=ITEM
    )
    item_of = np.full(len(is_pinned), NONE)
    item_of[pinned.by_stop] = pinned.stop_numbers
    item_of[free] = len(pinned.visits) + np.arange(len(free))
    stop_of_item = np.full(len(items), NONE)
    stop_of_item[item_of[tour.by_stop]] = tour.stop_numbers
    in_items = Tour.of(positions_of(tour.visits), stop_of_item)
    for name in ("drone", "sortie"):
        in_items.visits[name] = tour.visits[name]
    read_s = np.bincount(stop_of_item + 1, items["read_s"], len(tour.visits) + 1)[1:]
    in_items.visits["stopped_s"] = read_s + blank.rules["stop_s"]
    problem = replace(blank, items=items)
    if task.settings.objective == "balanced-distance" and not blank.rules["most_stops"]:
        problem = with_stop_cap(problem, len(tour.visits))
    return Draft(problem, in_items, Tour.of(positions_of(items), item_of), dict(unserved))


def with_stop_cap(problem: Problem, stops: int) -> Problem:
    """Return the problem with no drone allowed more than its share of so many stops."""
    rules = np.array([problem.rules])[0]
    rules["most_stops"] = max(1, math.ceil(stops / max(1, len(problem.drones))))
    return replace(problem, rules=rules)


def distances_m(task: Task, tour: Tour) -> Floats:
    """Return how far each listed sensor is from its stop."""
    offsets = task.positions[tour.by_stop] - positions_of(tour.visits)[tour.stop_numbers]
    return np.hypot(*offsets.T)  # type: ignore[no-any-return]


def links(task: Task, tour: Tour) -> list[tuple[list[float], float]]:
    """Return, for each stop, its sensors' distances over their ranges and their reading time."""
    ranges_m = task.ranges_m[tour.by_stop]
    ratios = (distances_m(task, tour) / np.where(ranges_m > 0, ranges_m, np.inf)).tolist()
    read_s = np.bincount(tour.stop_numbers, task.read_times_s[tour.by_stop], len(tour.visits))
    spans = tour.visits[["first", "end"]].tolist()
    return [(ratios[a:b], each_s) for (a, b), each_s in zip(spans, read_s.tolist(), strict=True)]


def _pinned_items(task: Task, stops: Tour) -> Table:
    items = np.zeros(len(stops.visits), ITEM)
    items["x"], items["y"] = stops.visits["x"], stops.visits["y"]
    items["is_pinned"], items["highest_m"] = True, FAR
    items["read_s"] = [
        read_s + extra_hover_s(ratios, read_s, task.settings)
        for ratios, read_s in links(task, stops)
    ]
    sensors, numbers = stops.by_stop, stops.stop_numbers
    lowest_m, over_sensor_m = task.lowest_levels_m(sensors, positions_of(stops.visits)[numbers])
    if task.settings.slant_range:
        along_m = distances_m(task, stops) + task.errors_m[sensors]
        room = np.maximum(0, (task.ranges_m[sensors] + 1e-8) ** 2 - along_m**2)
        np.minimum.at(items["highest_m"], numbers, np.sqrt(room) - over_sensor_m)
        # Down a slope, a drone may also be too far below a sensor.
        under_sensor_m = 2 * task.sight.errors_m[sensors] - over_sensor_m
        lowest_m = np.maximum(lowest_m, under_sensor_m - np.sqrt(room))
    np.maximum.at(items["lowest_m"], numbers, lowest_m)
    return items


def _free_items(task: Task, sensors: NDArray[np.intp], is_lenient: Mask) -> Table:
    items = np.zeros(len(sensors), ITEM)
    items["x"], items["y"] = task.positions[sensors].T
    items["range_m"] = ranges_m = task.ranges_m[sensors]
    items["per_range"] = 1 / np.where(ranges_m > 0, ranges_m, np.inf)
    items["error_m"], items["read_s"] = task.errors_m[sensors], task.read_times_s[sensors]
    items["is_lenient"], items["highest_m"] = is_lenient[sensors], FAR
    items["z_m"] = items["low_z_m"] = task.sight.z_m[sensors]
    items["depth_m"] = task.sight.depths_m[sensors] - task.sight.errors_m[sensors]
    if task.settings.slant_range:  # the ground may be that much higher or lower than it seems
        items["range_m"] = np.maximum(0, ranges_m - task.sight.errors_m[sensors])
    return items
