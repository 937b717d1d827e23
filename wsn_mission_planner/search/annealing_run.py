"""One search: its memory, and the calls into the kernels."""

from typing import NamedTuple

import numpy as np

from wsn_mission_planner.search.kernels import entries
from wsn_mission_planner.search.kernels.state import records
from wsn_mission_planner.search.kernels.state.records import FAR, NONE, Search
from wsn_mission_planner.search.kernels.state.undo_log import BEST, KEPT, WORKING
from wsn_mission_planner.search.problem import Problem, Tour

_WORD_BYTES = 8
_NO_TOUR = Tour(np.zeros(0, records.VISIT), np.zeros(0, np.int64))
_POLISH_SWEEPS = 30
_POLISH_LEGS = 1e-7


class Climate(NamedTuple):
    """How freely the search moves. The first two are in legs: see `kernels.costs`."""

    temperature: float
    softness: float
    sum_weight: float


class AnnealingRun:
    """A tour being improved. `leg_cost`, the cost of a typical leg, sets the search's scale."""

    def __init__(
        self, problem: Problem, tour: Tour, *, leg_cost: float, climate: Climate, seed: int
    ) -> None:
        self._search = _empty_search(problem)
        self._run = self._search.run
        self._run["leg_cost"], self._run["random"] = leg_cost, seed
        self._set(climate)
        self._perform(entries.LOAD, tour=tour)

    @property
    def work(self) -> int:
        """A count of the steps taken, which stands for time but is the same on every machine."""
        return int(self._run["work"])

    def anneal(self, climate: Climate, work: int) -> None:
        """Search on for so much work."""
        self._set(climate)
        self._perform(entries.ANNEAL, work)

    def finish(self) -> Tour:
        """Return the best tour met, with its stops settled. The run is spent afterwards."""
        words = self._search.words
        words[WORKING] = words[KEPT] = words[BEST]
        if self._search.rules["has_free_items"]:
            self._run["temperature"] = _POLISH_LEGS * self._run["leg_cost"]
            self._perform(entries.POLISH, _POLISH_SWEEPS)
            words[WORKING] = words[BEST]
        return self.tour(float(self._run["best_value"]))

    def tour(self, value: float | None = None) -> Tour:
        """Return the tour as it stands."""
        stop_of = self._search.members["stop"]
        visits = np.zeros(self._search.loads["stops"].sum(), records.VISIT)
        by_stop = np.zeros(np.count_nonzero(stop_of >= 0), np.int64)
        self._perform(entries.UNLOAD, tour=Tour(visits, by_stop))
        left_out = {int(item): int(stop_of[item]) for item in np.flatnonzero(stop_of < 0)}
        value = float(self._run["value"]) if value is None else value
        return Tour(visits, by_stop, FAR if left_out else value, left_out).in_flying_order()

    def _set(self, climate: Climate) -> None:
        self._run["temperature"] = climate.temperature * self._run["leg_cost"]
        self._run["softness"] = climate.softness * self._run["leg_cost"]
        self._run["per_softness"] = 1 / self._run["softness"]
        self._run["sum_weight"] = climate.sum_weight

    def _perform(self, task: int, amount: int = 0, tour: Tour = _NO_TOUR) -> None:
        entries.perform(self._search, task, amount, tour.visits, tour.by_stop)


def _empty_search(problem: Problem) -> Search:
    items, drones = len(problem.items), len(problem.drones)
    is_limited = bool(problem.drones["is_limited"].any())
    routes = drones + (items + 1 if is_limited else 0)
    stops = 2 * routes + 2 * items + 2
    kinds = (records.STOP, records.MEMBER, records.ROUTE, records.LOAD)
    counts = (stops, items, routes, drones)
    journal = np.zeros(sum(counts), records.JOURNAL)
    journal["width"] = np.repeat([kind.itemsize // _WORD_BYTES for kind in kinds], counts)
    journal["at"] = np.cumsum(journal["width"]) - journal["width"]
    first_slots = np.cumsum(counts)[:-1]
    words = np.zeros((3, journal["width"].sum()), np.int64)
    spans = np.split(words[WORKING], journal["at"][first_slots])
    stop_table, members, route_table, loads = (
        span.view(kind) for span, kind in zip(spans, kinds, strict=True)
    )
    stop_table["route"] = route_table["drone"] = NONE
    members["stop"] = members["after"] = members["left"] = NONE
    members["left_x"], members["left_y"] = problem.items["x"], problem.items["y"]
    words[KEPT] = words[BEST] = words[WORKING]

    run = np.zeros(1, records.RUN)[0]
    run["members_at"], run["routes_at"], run["loads_at"] = first_slots
    run["first_slot"] = run["next_slot"] = 2 * routes
    run["best_value"], run["iteration"] = np.inf, 1
    run["stop_cap"] = problem.rules["most_stops"] or items + 1
    rules = np.array([problem.rules])[0]
    rules["has_limits"] = is_limited
    rules["has_free_items"] = not problem.items["is_pinned"].all()
    rules["has_plain_legs"] = not (rules["has_zones"] or rules["has_terrain"] or rules["has_wind"])
    return Search(
        rules=rules,
        run=run,
        offer=np.zeros(1, records.OFFER)[0],
        items=problem.items,
        neighbours=problem.neighbours,
        drones=problem.drones,
        columns=problem.columns,
        members=members,
        stops=stop_table,
        routes=route_table,
        loads=loads,
        words=words,
        journal=journal,
        lists=np.zeros(stops, records.LISTS),
        barriers=problem.barriers._replace(sights=problem.barriers.sights.copy()),
        relief=problem.relief,
    )
