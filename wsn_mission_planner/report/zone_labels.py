"""Where the zones' names go on a map."""

from typing import NamedTuple

import shapely

from wsn_mission_planner.formats.zone_styles import KEEP_IN, styled_zones
from wsn_mission_planner.model import Plan, Zone
from wsn_mission_planner.report.extent import Extent

_MOST_LABELS = 15
_LONGEST_NAME = 26
# As shares of the map's longer side: a letter, a line of text, and a shape that a label would hide.
_LETTER_WIDTH, _LINE_HEIGHT, _SMALL_SHAPE = 0.0095, 0.025, 0.12


class Label(NamedTuple):
    """A zone's text, its middle, and the length of the zone's outline on the map."""

    x: float
    y: float
    text: str
    colour: str
    outline_m: float


def zone_labels(plan: Plan, extent: Extent) -> list[Label]:
    """Return labels that lie on the map and not on each other, or none for a crowd of zones."""
    box, span_m = shapely.box(*extent), max(extent.width_m, extent.height_m)
    shown = [(z, s) for z, s in styled_zones(plan) if s != KEEP_IN and z.polygon.intersects(box)]
    labels: list[Label] = []
    taken: list[shapely.Polygon] = []
    for zone, style in shown if len(shown) <= _MOST_LABELS else ():
        visible, text = zone.polygon & box, zone_text(zone)
        half_m, line_m = len(text) * _LETTER_WIDTH * span_m / 2, _LINE_HEIGHT * span_m
        west, south, east, _ = visible.bounds
        x, y = visible.representative_point().coords[0]
        if east - west < _SMALL_SHAPE * span_m:
            x, y = (west + east) / 2, south - line_m / 2
        x = min(max(x, extent.west + half_m), extent.east - half_m)
        room = shapely.box(x - half_m, y - 0.45 * line_m, x + half_m, y + 0.45 * line_m)
        while shapely.intersects(taken, room).any():
            y -= line_m
            room = shapely.box(x - half_m, y - 0.45 * line_m, x + half_m, y + 0.45 * line_m)
        taken.append(room)
        labels.append(Label(x, y, text, style.colour, visible.length))
    return labels


def zone_text(zone: Zone) -> str:
    """Return a zone's name with its heights, such as `CTR (up to 762 m AMSL)`."""
    name = zone.name if len(zone.name) <= _LONGEST_NAME else zone.name[: _LONGEST_NAME - 1] + "…"
    floor = f"{zone.floor_m:,.0f} m{' AMSL' * zone.floor_above_sea}"
    if zone.ceiling_m is not None:
        ceiling = f"{zone.ceiling_m:,.0f} m{' AMSL' * zone.ceiling_above_sea}"
        return f"{name} ({floor if zone.floor_m else 'up'} to {ceiling})"
    if zone.floor_m:
        return f"{name} (from {floor})"
    return name if zone.height_m is None else f"{name} ({zone.height_m:g} m)"
