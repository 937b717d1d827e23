"""What every format of zones comes down to: records in the form of ED-318's GeoJSON."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from wsn_mission_planner.formats.fields.source import quoted
from wsn_mission_planner.formats.zones.properties import name_in

# West, south, east and north, in the file's coordinates.
Box = tuple[float, float, float, float]
Geometry = dict[str, Any]
# A polygon marked `has_arcs` is made of chords that stray this far, and is widened by as much.
ARC_ERROR_M = 1.0


class UnreadableError(ValueError):
    """Why one record cannot be used. The message follows the record's name."""


@dataclass(slots=True)
class Record:
    """One feature of a file, as yet unchecked. Only those near the field are ever checked.

    The user knows it as `noun` and `number`. A reader that knows the record's `box` may give a
    function as its `geometry`, which is called only if the box is near the field.
    """

    noun: str
    number: int
    properties: Mapping[str, Any]
    geometry: Geometry | Callable[[], Geometry] | Any
    box: Box | None = None
    # Fences say whether drones stay in or out. For other formats the user's option says it.
    is_keep_in: bool | None = None
    doubts: tuple[str, ...] = ()
    decimal_mark: str | None = "."

    @property
    def name(self) -> str:
        """The name that the zone gets."""
        return name_in(self.properties) or f"zone {self.number}"

    @property
    def where(self) -> str:
        """The record's place and name, for a message."""
        name = name_in(self.properties)
        return f"{self.noun} {self.number}" + (f" ({quoted(name)})" if name else "")


@dataclass(frozen=True)
class Batch:
    """Records in one coordinate system. `on_earth`: the format allows only degrees."""

    records: Sequence[Record]
    crs: str | None
    on_earth: bool = False


def circle(x: Any, y: Any, radius_m: Any) -> Geometry:
    """Return a circle as ED-318 writes it."""
    extent = {"subType": "Circle", "radius": radius_m}
    return {"type": "Point", "coordinates": [x, y], "extent": extent}


def polygon(corners: Any) -> Geometry:
    """Return a polygon without holes."""
    return {"type": "Polygon", "coordinates": [corners]}


def collection(geometries: Sequence[Any]) -> Geometry:
    """Return several geometries as one."""
    return {"type": "GeometryCollection", "geometries": list(geometries)}


def members_of(geometry: Any) -> Iterator[Any]:
    """Yield the geometries in a collection. Each has the collection's layer, or its own."""
    members = geometry.get("geometries") if isinstance(geometry, dict) else None
    if not isinstance(members, list):
        yield geometry
        return
    for member in members:
        if isinstance(member, dict) and "layer" in geometry:
            member = {"layer": geometry["layer"], **member}
        yield from members_of(member)
