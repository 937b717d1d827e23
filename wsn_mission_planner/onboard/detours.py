"""The legs that a drone has to find by itself, round its keep-outs."""

from functools import lru_cache

from wsn_mission_planner.model import Zone
from wsn_mission_planner.planning.airspace.keep_outs import Airspace
from wsn_mission_planner.protocol.messages import XY, KeepOut


class Detours:
    """Shortest ways for one drone. Raises InputError for a keep-out that is no polygon."""

    def __init__(self, keep_outs: tuple[KeepOut, ...]) -> None:
        self._airspace = _airspace(keep_outs) if keep_outs else None

    def nearest_free(self, place: XY) -> XY:
        return self._airspace.nearest_free(place) if self._airspace else place

    def between(self, start: XY, end: XY, bends: tuple[XY, ...] = ()) -> tuple[XY, ...] | None:
        """Return the way, if there is one. It leads out of a keep-out, and stops short of one."""
        if self._airspace is None:
            return (start, *bends, end)
        way = self._airspace.path_through([*map(self.nearest_free, (start, *bends, end))])
        return way and (start, *way)

    def is_clear(self, start: XY, end: XY) -> bool:
        return self._airspace is None or start == end or self._airspace.is_clear((start, end))


@lru_cache(maxsize=32)  # a replan seldom changes the keep-outs
def _airspace(keep_outs: tuple[KeepOut, ...]) -> Airspace:
    return Airspace(
        tuple(
            Zone(f"keep-out {number}", rings[0] if rings else (), rings[1:])
            for number, rings in enumerate(keep_outs, start=1)
        )
    )
