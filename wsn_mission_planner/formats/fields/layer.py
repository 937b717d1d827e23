"""The layer that every format for maps is read into: features with shapes and properties."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from wsn_mission_planner.formats.fields.source import (
    MAX_CELLS,
    MAX_COLUMNS,
    Source,
    listed,
    quoted,
    refuse_count,
)
from wsn_mission_planner.formats.fields.table import Column, Table, same_name
from wsn_mission_planner.model import InputError

WGS84 = "EPSG:4326"
LOCAL = "local"

# Coordinates stay text until it is known whether they are degrees or metres.
Corner = tuple[str, str]
Line = list[Corner]


@dataclass(slots=True)
class Feature:
    """A thing on a map. A polygon is its outline, followed by its holes."""

    number: int
    properties: dict[str, str]
    points: list[Corner] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    polygons: list[list[Line]] = field(default_factory=list)
    # The elevation of its first point, if the file gives one.
    z: str = ""

    @property
    def name(self) -> str:
        """What the feature is called, if anything."""
        named = {key.casefold(): value for key, value in self.properties.items() if value}
        return next((named[key] for key in ("name", "title", "label", "id") if key in named), "")


@dataclass(frozen=True)
class Layer:
    """Features in one coordinate system. The user knows one as `noun` and its number."""

    name: str
    features: Sequence[Feature]
    crs: str | None
    noun: str = "feature"

    def where(self, feature: Feature) -> str:
        """Name a feature for a message."""
        return f"{self.noun} {feature.number}" + (
            f" ({quoted(feature.name)})" if feature.name else ""
        )


def choose_named(names: Sequence[str], usable: Sequence[str], kind: str, source: Source) -> str:
    """Return the sheet or layer that the user chose, or the only one with sensors."""
    if wanted := source.options.layer:
        found = [name for name in names if same_name(name, wanted)]
        if not found:
            there = listed([quoted(name) for name in names if name]) or "none"
            raise InputError(f"--layer: no {kind} is named {quoted(wanted)}; it has {there}")
        return found[0]
    if len(usable) > 1:
        raise InputError(
            f"the {kind}s {listed([quoted(name) for name in usable])} all have positions: "
            "choose one with --layer"
        )
    if not names:
        raise InputError("it has no sensors")
    return (usable or names)[0]


def table_of_points(layers: Sequence[Layer], source: Source) -> Table:
    """Return a row for each point of the layer that holds the sensors."""
    with_points = [layer.name for layer in layers if any(f.points for f in layer.features)]
    names = [layer.name for layer in layers]
    is_whole_file = names == [""]
    layer = layers[
        0 if is_whole_file else names.index(choose_named(names, with_points, "layer", source))
    ]
    shapes = [f for f in layer.features if not f.points and (f.lines or f.polygons)]
    if shapes and len(shapes) == len(layer.features):
        raise InputError(
            "it has lines or polygons, but no points for sensors; zones go to --no-fly"
        )
    if shapes:
        source.warn(f"not points, so not sensors: {listed([layer.where(f) for f in shapes])}")
    rows = [
        (feature, point)
        for feature in layer.features
        if feature.points or not (feature.lines or feature.polygons)
        for point in feature.points or [("", "")]
    ]
    columns = columns_of([feature.properties for feature, _ in rows])
    numbers = [feature.number for feature, _ in rows]
    if not any(feature.points for feature, _ in rows):
        return Table(columns, numbers, layer.noun)
    xs, ys = zip(*(point for _, point in rows), strict=True)
    geometry, zs = (Column("x", xs), Column("y", ys)), Column("z", [f.z for f, _ in rows])
    return Table(columns, numbers, layer.noun, geometry, layer.crs, geometry_z=zs)


def columns_of(records: Sequence[dict[str, str]]) -> list[Column]:
    """Return a column for each key that any record has."""
    refuse_count(len(records), "sensors")
    names = list(dict.fromkeys(name for record in records for name in record))
    refuse_count(len(names), "columns", MAX_COLUMNS)
    refuse_count(len(names) * len(records), "cells", MAX_CELLS)
    return [Column(name, [record.get(name, "") for record in records]) for name in names]
