"""What the search is asked, and what it answers."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from wsn_mission_planner.search.kernels.state.records import (
    FAR,
    NONE,
    VISIT,
    Barriers,
    Record,
    Relief,
    Table,
)
from wsn_mission_planner.search.relief_tables import relief_of

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

_NEIGHBOURS = 32
_NEIGHBOURS_IN_LARGE_FIELDS = 20
_LARGE_FIELD = 5_000


def positions_of(table: Table) -> Floats:
    """Return the x and y of a table's rows as an (n, 2) array."""
    return np.column_stack([table["x"], table["y"]])


@dataclass(frozen=True)
class Problem:
    """Tables of the kinds that `kernels.records` describes."""

    rules: Record
    items: Table
    drones: Table
    columns: Table
    barriers: Barriers
    relief: Relief = field(default_factory=lambda: relief_of(None))
    known_neighbours: Indices | None = None

    @cached_property
    def neighbours(self) -> Indices:
        """Each item's nearest items, the nearest first, padded with NONE."""
        if self.known_neighbours is not None:
            return self.known_neighbours
        count, points = len(self.items), positions_of(self.items)
        wanted = _NEIGHBOURS if count < _LARGE_FIELD else _NEIGHBOURS_IN_LARGE_FIELDS
        # A k-d tree cannot split equal points, and would compare each with all the others.
        jitter_m = 1e-6 * np.random.default_rng(0).random(points.shape)
        ranks = range(2, max(2, min(wanted + 1, count)) + 1)
        _, nearest = KDTree(points + jitter_m).query(points + jitter_m, k=list(ranks))
        return np.ascontiguousarray(np.where(nearest < count, nearest, NONE), dtype=np.int64)

    def part(self, items: Indices, drones: Indices) -> "Problem":
        """Return the problem of some of the items and drones, numbered in the order given."""
        renumbered = np.full(len(self.items) + 1, NONE)  # the last one stands for NONE itself
        renumbered[items] = np.arange(len(items))
        return replace(
            self,
            items=self.items[items],
            drones=self.drones[drones],
            known_neighbours=renumbered[self.neighbours[items]],
        )


@dataclass(frozen=True)
class Tour:
    """Stops by drone, then by sortie, in the order flown; and the items, listed stop by stop.

    A tour that comes out of the search has its objective's `value`, and says why any item is
    `left_out`. One that goes in may break rules or omit items: loading mends it.
    """

    visits: Table
    by_stop: Indices
    value: float = FAR
    left_out: dict[int, int] = field(default_factory=dict)

    @classmethod
    def of(cls, positions: Floats, stop_of_item: Indices) -> "Tour":
        """Return stops that no drone has yet. An item whose stop is negative is omitted."""
        by_stop = np.argsort(stop_of_item, kind="stable")
        by_stop = by_stop[stop_of_item[by_stop] >= 0]
        sizes = np.bincount(stop_of_item[by_stop], minlength=len(positions))
        visits = np.zeros(len(positions), VISIT)
        visits["x"], visits["y"] = positions.reshape(-1, 2).T
        visits["drone"], visits["end"] = NONE, np.cumsum(sizes)
        visits["first"] = visits["end"] - sizes
        return cls(visits, by_stop.astype(np.int64))

    @property
    def sizes(self) -> Indices:
        """The number of items in each stop."""
        sizes: Indices = self.visits["end"] - self.visits["first"]
        return sizes

    @property
    def stop_numbers(self) -> Indices:
        """The stop of each entry of `by_stop`."""
        return np.repeat(np.arange(len(self.visits)), self.sizes)

    def pick(self, chosen: Indices) -> "Tour":
        """Return the chosen stops, in that order, with just their items."""
        visits, sizes = self.visits[chosen], self.sizes[chosen]
        ends = np.cumsum(sizes)
        sources = np.arange(sizes.sum()) + np.repeat(visits["end"] - ends, sizes)
        visits["first"], visits["end"] = ends - sizes, ends
        return Tour(visits, self.by_stop[sources])

    def in_flying_order(self) -> "Tour":
        """Return this tour sorted by drone and sortie. A sortie's stops keep their order."""
        ordered = self.pick(np.lexsort((self.visits["sortie"], self.visits["drone"])))
        return replace(self, visits=ordered.visits, by_stop=ordered.by_stop)

    @classmethod
    def joined(cls, tours: "list[Tour]") -> "Tour":
        """Return the stops of several tours over the same items and drones."""
        offsets = np.cumsum([0, *(len(tour.by_stop) for tour in tours[:-1])])
        shift = np.repeat(offsets, [len(tour.visits) for tour in tours])
        visits = np.concatenate([tour.visits for tour in tours], dtype=VISIT)
        visits["first"] += shift
        visits["end"] += shift
        return cls(visits, np.concatenate([tour.by_stop for tour in tours])).in_flying_order()
