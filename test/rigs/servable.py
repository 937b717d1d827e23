"""Find sensors that a plan calls unserved, but that a drone could plainly read."""

import math
from collections.abc import Iterator
from itertools import product
from types import SimpleNamespace

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from test.rigs.audit import COLUMN_M, Audit
from wsn_mission_planner.model import Sensor

# Plainly means with this much to spare, in metres and in seconds.
_MARGIN = 2.0


class _Ways:
    """Ways from a drone's pad, not always the shortest, with a margin from all that bars it."""

    def __init__(self, audit: Audit, drone: SimpleNamespace) -> None:
        clearance_m = audit.settings.clearance
        shapes = [
            polygon.buffer(clearance_m + _MARGIN, join_style="mitre")
            for zone, polygon in audit.zones
            if zone.height_m is None or drone.altitude <= zone.height_m + clearance_m
        ]
        shapes += [
            shapely.Point(other.pad).buffer(COLUMN_M + 1, quad_segs=2)
            for other in audit.drones.values()
            if other.altitude > drone.altitude
        ]
        self._barred = shapely.union_all(shapes)
        shapely.prepare(self._barred)
        corners = shapely.get_coordinates(self._barred.buffer(0.1, join_style="mitre"))
        self._corners = np.vstack([drone.pad, corners])
        self._from_pad_m = dijkstra(np.array([self._legs_m(c) for c in self._corners]), indices=0)

    def _legs_m(self, point: tuple[float, float]) -> np.ndarray:
        ends = np.stack(np.broadcast_arrays(self._corners, point), axis=1)
        legs = shapely.linestrings(ends)
        return np.where(shapely.intersects(self._barred, legs), np.inf, shapely.length(legs))

    def length_m(self, point: tuple[float, float]) -> float:
        return (self._from_pad_m + self._legs_m(point)).min()


def wrongly_unserved(audit: Audit) -> Iterator[str]:
    """Yield a fault for each unserved sensor that a sortie of its own would read."""
    unserved = audit.document["unserved"]
    fleet = [(drone, _Ways(audit, drone)) for drone in audit.drones.values() if unserved]
    for entry in unserved:
        if any(_could_read(audit, audit.sensors[entry["id"]], *member) for member in fleet):
            yield f"{entry['id']} could be read, but is unserved: {entry['reason']}"


def _fits(
    audit: Audit, drone: SimpleNamespace, way_m: float, hover_s: float, bends: int = 0
) -> bool:
    """Whether the drone can fly out, hover and fly back, even with a halt at each bend."""
    duration_s = audit.duration_s([way_m / (bends + 1)] * 2 * (bends + 1), [hover_s], drone)
    return audit.fits(2 * way_m, duration_s, drone)


def _could_read(audit: Audit, sensor: Sensor, drone: SimpleNamespace, ways: _Ways) -> bool:
    for share, turn in [(0, 0), *product((0.25, 0.5, 0.7, 0.9), range(12))]:
        away_m, angle = share * audit.range_of(sensor), math.tau * turn / 12
        x, y = at = sensor.x + away_m * math.cos(angle), sensor.y + away_m * math.sin(angle)
        nearby = [(x + dx, y + dy) for dx, dy in product((0, -_MARGIN, _MARGIN), repeat=2)]
        hover_s = audit.quality_and_hover(at, [sensor])[1] + _MARGIN
        straight_m = math.dist(drone.pad, at)
        if (
            _fits(audit, drone, straight_m, hover_s)
            and all(audit.hears(point, sensor, drone) for point in nearby)
            and math.isfinite(length_m := ways.length_m(at))
            and _fits(audit, drone, length_m, hover_s, bends=2 * (length_m > straight_m + 1e-6))
        ):
            return True
    return False
