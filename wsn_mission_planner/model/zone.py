"""A no-fly zone, an obstacle, or an area that drones stay in."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from wsn_mission_planner.model.errors import InputError
from wsn_mission_planner.model.limits import MAX_COORDINATE_M
from wsn_mission_planner.model.values import (
    Point,
    as_items,
    as_kind,
    as_name,
    as_number,
    as_point,
    store,
)

if TYPE_CHECKING:
    from shapely import Polygon

Ring = tuple[Point, ...]
# Where the ground is not known, it lies between the shore of the Dead Sea and Mount Everest.
ANY_GROUND_M = (-450.0, 8_850.0)


@dataclass(frozen=True)
class Zone:
    """A polygon that drones keep out of. Rings are stored open: the first corner is not repeated.

    With a height it is an obstacle: a drone above it may cross, and it blocks the radio.
    A floor and a ceiling bound airspace, which blocks no radio. Each is measured from the ground,
    or from the sea if its flag says so.
    """

    name: str
    outline: Ring
    holes: tuple[Ring, ...] = ()
    height_m: float | None = None
    floor_m: float = 0.0
    ceiling_m: float | None = None
    floor_above_sea: bool = False
    ceiling_above_sea: bool = False

    def __post_init__(self) -> None:
        import shapely  # a field without zones never loads it

        where = f"zone {as_name(self.name, 'a zone name')!r}"
        holes = as_items(self.holes, f"the holes of {where}")
        store(
            self,
            outline=as_ring(self.outline, where),
            holes=tuple(as_ring(hole, f"a hole of {where}") for hole in holes),
        )
        self._check_heights(where)
        if not self.polygon.is_valid:
            raise InputError(
                f"{where} is a broken polygon: {shapely.is_valid_reason(self.polygon)}"
            )

    def _check_heights(self, where: str) -> None:
        for what in ("height", "floor", "ceiling"):
            value = getattr(self, f"{what}_m")
            if value is not None or what == "floor":
                number = as_number(value, f"the {what} of {where}", 0, MAX_COORDINATE_M)
                store(self, **{f"{what}_m": number})
        as_kind(self.floor_above_sea, bool, f"floor_above_sea of {where}")
        as_kind(self.ceiling_above_sea, bool, f"ceiling_above_sea of {where}")
        if self.height_m is not None and (self.floor_m or self.ceiling_m is not None):
            raise InputError(f"{where} has a height, so it cannot have a floor or a ceiling")
        is_comparable = self.floor_above_sea == self.ceiling_above_sea
        if self.ceiling_m is not None and is_comparable and self.ceiling_m <= self.floor_m:
            raise InputError(f"the ceiling of {where} must be above its floor")

    @cached_property
    def polygon(self) -> "Polygon":
        """The zone as a Shapely polygon."""
        import shapely

        return shapely.Polygon(self.outline, self.holes)

    @property
    def vertex_count(self) -> int:
        """The number of corners, those of the holes included."""
        return len(self.outline) + sum(map(len, self.holes))

    def span_m(self, ground_m: tuple[float, float] = ANY_GROUND_M) -> tuple[float, float]:
        """Return the least and greatest heights above the ground at which the zone may lie.

        `ground_m` is the lowest and the highest ground beneath it, above the sea.
        """
        lowest_m, highest_m = ground_m
        floor_m = max(0.0, self.floor_m - max(0.0, highest_m) * self.floor_above_sea)
        if self.ceiling_m is None:
            return floor_m, math.inf if self.height_m is None else self.height_m
        return floor_m, self.ceiling_m - lowest_m * self.ceiling_above_sea

    def bars(self, altitude_m: float, clearance_m: float) -> bool:
        """Whether a drone at this altitude must go round the zone, wherever the ground lies."""
        floor_m, top_m = self.span_m()
        return floor_m - clearance_m <= altitude_m <= top_m + clearance_m


def as_ring(corners: Iterable[Point], where: str) -> Ring:
    """Return three or more corners as an open ring."""
    corners = as_items(corners, f"the corners of {where}")
    ring = [as_point(corner, f"a corner of {where}") for corner in corners]
    while len(ring) > 1 and ring[0] == ring[-1]:
        ring.pop()
    if len(set(ring)) < 3:
        raise InputError(f"{where} is a broken polygon: it has fewer than 3 corners")
    return tuple(ring)
