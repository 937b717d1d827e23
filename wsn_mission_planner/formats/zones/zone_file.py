"""One file of zones: which of its records lie in a part of the field, and what they are."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from wsn_mission_planner.formats.fields.columns.quantities import HEIGHT
from wsn_mission_planner.formats.fields.positions.plausibility import doubt_of
from wsn_mission_planner.formats.fields.source import Source, listed
from wsn_mission_planner.formats.fields.table import same_name
from wsn_mission_planner.formats.zones.frame import (
    EarthCoordinates,
    Floats,
    LocalCoordinates,
    Shape,
    coordinates_of,
)
from wsn_mission_planner.formats.zones.locating import locate
from wsn_mission_planner.formats.zones.properties import all_names, radius_share, restriction_in
from wsn_mission_planner.formats.zones.readers import read_batches
from wsn_mission_planner.formats.zones.record import Record, UnreadableError, members_of
from wsn_mission_planner.formats.zones.shapes import Drawn, draw
from wsn_mission_planner.model import Field, InputError
from wsn_mission_planner.model.options import several

# No file that lies this far from a field was meant for it.
_ELSEWHERE_M = 500_000.0
_SWAPPED_NEAR_M = 5_000.0
_SAME_PLACE_M = 0.1
_PART = re.compile(r" \(part \d+\)$")
# What `wsn-mission export` writes beside the zones.
_EXPORTED_KINDS = ("pad", "route", "stop", "sensor", "unserved")


@dataclass(frozen=True)
class _Placed:
    """Records with the box that each may fill. A box of NaN may be anywhere."""

    records: list[Record]
    boxes: Floats
    coordinates: LocalCoordinates

    def rows_near(self, area: Shape) -> list[int]:
        is_apart = self.coordinates.distances_m(self.boxes, area) > 0
        return np.flatnonzero(~is_apart).tolist()


class ZoneFile:
    """The records of a file. Each is drawn once, and only if it is asked for."""

    def __init__(
        self, source: Source, field: Field, *, is_keep_in: bool, holds_sensors: bool
    ) -> None:
        self.source = source
        self.is_keep_in = is_keep_in
        self.permits_used: set[str] = set()
        self._field = field
        self._holds_sensors = holds_sensors
        self._placed: list[_Placed] = []
        self._drawn: dict[tuple[int, int], Drawn | InputError] = {}
        for batch in read_batches(source, is_keep_in=is_keep_in):
            if records := self._zone_records(list(batch.records)):
                located = np.array([locate(record) for record in records], dtype=float)
                coordinates = coordinates_of(batch, located, field, source)
                placed = _Placed(records, coordinates.boxes(located), coordinates)
                self._placed.append(self._without_sensors(placed))

    @cached_property
    def count(self) -> int:
        """The number of records."""
        return sum(len(placed.records) for placed in self._placed)

    @property
    def has_inclusion_fence(self) -> bool:
        """Whether the file itself marks some area as one to stay in."""
        return any(record.is_keep_in for placed in self._placed for record in placed.records)

    def _zone_records(self, records: list[Record]) -> list[Record]:
        """Leave out the points and lines that are known to be something else."""
        kinds = [record.properties.get("kind") for record in records]
        if "pad" in kinds and "drone" in records[kinds.index("pad")].properties:
            self.source.warn("it is an exported plan, of which only the zones are read")
            records = [r for r, k in zip(records, kinds, strict=True) if k not in _EXPORTED_KINDS]
            for record in records:
                record.is_keep_in = record.properties.get("kind") == "keep-in"
        if not (self._holds_sensors or self.is_keep_in):
            return records
        points = [record for record in records if self._is_mere_point(record)]
        if points and not self._holds_sensors:
            self.source.warn(f"points, so not zones: {listed([each.where for each in points])}")
        skipped = set(map(id, points))
        return [record for record in records if id(record) not in skipped]

    def _is_mere_point(self, record: Record) -> bool:
        """Whether a record is a sensor, or a pin on the map of a boundary."""
        members = list(members_of(record.geometry))
        if not members or not all(
            isinstance(each, dict) and "Point" in str(each.get("type")) and "extent" not in each
            for each in members
        ):
            return False
        sizes = (value for key, value in record.properties.items() if radius_share(key))
        return self._holds_sensors or not any(sizes)

    def _without_sensors(self, placed: _Placed) -> _Placed:
        """Leave out bare points on the sensors: a planner node is not told whose file it is."""
        boxes, sensors = placed.boxes, self._field.sensors
        rows = [
            row
            for row in np.flatnonzero((boxes[:, :2] == boxes[:, 2:]).all(axis=1)).tolist()
            if self._is_mere_point(record := placed.records[row])
            and not any(HEIGHT.is_named(key) and value for key, value in record.properties.items())
        ]
        if not rows or not sensors or len(rows) == len(boxes):
            return placed
        points = placed.coordinates.to_local(shapely.points(boxes[rows, :2]))
        tree = shapely.STRtree(shapely.points([(sensor.x, sensor.y) for sensor in sensors]))
        on_sensors = {rows[n] for n in tree.query(points, "dwithin", _SAME_PLACE_M)[0].tolist()}
        if 2 * len(on_sensors) < len(sensors):
            return placed
        self.source.warn(f"{len(on_sensors):,} of its points are the sensors, so not zones")
        kept = [row for row in range(len(boxes)) if row not in on_sensors]
        return _Placed([placed.records[row] for row in kept], boxes[kept], placed.coordinates)

    def refuse_if_elsewhere(self, mission: Shape) -> None:
        """Refuse a file for another country, or a record with its coordinates swapped."""
        nearest: list[tuple[float, Record]] = []
        for placed in self._placed:
            if not isinstance(placed.coordinates, EarthCoordinates):
                return
            distances_m = np.nan_to_num(placed.coordinates.distances_m(placed.boxes, mission))
            nearest.append((distances_m.min(), placed.records[distances_m.argmin()]))
            swapped_m = placed.coordinates.distances_m(placed.boxes[:, [1, 0, 3, 2]], mission)
            is_small = (placed.boxes[:, 2:] - placed.boxes[:, :2]).max(axis=1) < 1
            for row in np.flatnonzero((swapped_m < _SWAPPED_NEAR_M) & is_small):
                if distances_m[row] > _ELSEWHERE_M:
                    self._refuse_far(placed.records[row], distances_m[row])
        if nearest and (found := min(nearest, key=lambda pair: pair[0]))[0] > _ELSEWHERE_M:
            self._refuse_far(found[1], found[0])

    def _refuse_far(self, record: Record, distance_m: float) -> None:
        doubt = doubt_of(self._field.origin) if self._field.origin else ""
        raise InputError(
            f"{record.where} is about {distance_m / 1000:,.0f} km from the field: check that the "
            f"file is for this place, and the order of its longitudes and latitudes. {doubt}"
        )

    def count_near(self, area: Shape) -> int:
        """Return how many records may lie in an area of the field."""
        return sum(len(placed.rows_near(area)) for placed in self._placed)

    def near(self, area: Shape) -> tuple[list[Drawn], list[InputError]]:
        """Return the records that may lie in an area, and the faults of those that are unreadable.

        Each area that is asked for must lie within those before it.
        """
        found = []
        for index, placed in enumerate(self._placed):
            within = placed.coordinates.box_of(shapely.buffer(area, 500, join_style="mitre"))
            for row in placed.rows_near(area):
                if (index, row) not in self._drawn:
                    self._drawn[index, row] = self._draw(placed, placed.records[row], within)
                found.append(self._drawn[index, row])
        faults = [each for each in found if isinstance(each, InputError)]
        return [each for each in found if isinstance(each, Drawn)], faults

    def _draw(
        self, placed: _Placed, record: Record, within: tuple[float, float, float, float]
    ) -> Drawn | InputError:
        is_keep_in = self.is_keep_in if record.is_keep_in is None else record.is_keep_in
        if not is_keep_in and (reason := self._why_lifted(record)):
            return Drawn(record, is_keep_in, doubts=[reason])
        try:
            drawn = draw(record, placed.coordinates, within, is_keep_in=is_keep_in)
        except UnreadableError as cause:
            return InputError(f"{record.where} {cause}")
        if is_keep_in != self.is_keep_in:
            drawn.doubts.append(
                "marked in the file as an area to stay in, so no drone leaves it"
                if is_keep_in
                else "marked in the file as an area to stay out of, so no drone enters it"
            )
        return drawn

    def _why_lifted(self, record: Record) -> str:
        if restriction_in(record.properties) == "NO_RESTRICTION":
            return "marked NO_RESTRICTION, so drones may enter"
        names = [record.name, *all_names(record.properties)]
        for wanted in several(self.source.options.permitted_zone):
            if any(same_name(name, _PART.sub("", wanted)) for name in names):
                self.permits_used.add(wanted)
                return "named by --permitted-zone, so drones may enter"
        return ""
