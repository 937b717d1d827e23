"""Which zones a drone meets at its height. Where the ground is not known, the worst is taken."""

from collections.abc import Sequence
from functools import lru_cache

from wsn_mission_planner.model import Drone, Field, Settings, Zone
from wsn_mission_planner.model.zone import ANY_GROUND_M, Ring

OUTSIDE = "outside the boundary"
# What lies outside the boundary is one zone, this thick, with the boundary as its holes.
_OUTSIDE_M = 100_000.0
_MOST_NAMED = 5


def span_m(field: Field, settings: Settings, zone: Zone) -> tuple[float, float]:
    """Return the heights above the ground between which a zone bars drones, with the clearance."""
    ground_m = ANY_GROUND_M
    if field.terrain and (zone.floor_above_sea or zone.ceiling_above_sea):
        ground_m = field.terrain.elevation_range_m(zone.polygon.buffer(settings.clearance).bounds)
    elif settings.highest_ground is not None:
        ground_m = (ANY_GROUND_M[0], settings.highest_ground)
    floor_m, top_m = zone.span_m(ground_m)
    return floor_m - settings.clearance, top_m + settings.clearance


def highest_m(field: Field, settings: Settings, altitude_m: float) -> float:
    """Return the greatest height above the ground of a drone that flies at this altitude."""
    return max(altitude_m, settings.max_height) if field.terrain else altitude_m


def barring_zones(field: Field, settings: Settings, altitude_m: float) -> tuple[Zone, ...]:
    """Return the zones that a drone at this altitude must go round."""
    return _between(field, settings, altitude_m, highest_m(field, settings, altitude_m))


def zones_climbed_into(field: Field, settings: Settings, altitude_m: float) -> tuple[Zone, ...]:
    """Return the zones in which a drone cannot take off and climb to this altitude."""
    return _between(field, settings, 0.0, highest_m(field, settings, altitude_m))


def _between(field: Field, settings: Settings, low_m: float, high_m: float) -> tuple[Zone, ...]:
    spans_m = (span_m(field, settings, zone) for zone in field.zones)
    return tuple(
        zone
        for zone, (floor_m, top_m) in zip(field.zones, spans_m, strict=True)
        if floor_m <= high_m and low_m <= top_m
    )


def outside(field: Field) -> tuple[Zone, ...]:
    """Return what lies outside the keep-in boundary and the zone window, as zones."""
    return _outside(field.keep_in, field.zone_window) if field.is_bounded else ()


@lru_cache(maxsize=4)
def _outside(keep_in: tuple[Zone, ...], window: Ring | None) -> tuple[Zone, ...]:
    import shapely

    limits = [shapely.union_all([area.polygon for area in keep_in])] if keep_in else []
    limits += [shapely.Polygon(window)] if window else []
    frame = shapely.box(*shapely.total_bounds(limits)).buffer(_OUTSIDE_M, join_style="mitre")
    return tuple(
        Zone(OUTSIDE, part.exterior.coords, tuple(hole.coords for hole in part.interiors))
        for part in shapely.get_parts(frame - shapely.intersection_all(limits))
    )


def is_unsettled(field: Field, settings: Settings, zone: Zone) -> bool:
    """Whether a zone's floor is above the sea, and nothing says how high the ground is."""
    return zone.floor_above_sea and not field.terrain and settings.highest_ground is None


def height_warnings(field: Field, settings: Settings, drones: Sequence[Drone]) -> list[str]:
    """Name the zones that bar a drone only because the height of the ground is not known."""
    if field.terrain or not field.zones:
        return []
    altitudes_m = [drone.altitude_m for drone in drones]
    met = _between(field, settings, min(altitudes_m), max(altitudes_m))
    floors = [zone for zone in met if is_unsettled(field, settings, zone)]
    ceilings = [zone for zone in met if zone.ceiling_above_sea]
    doubts = (
        (floors, "floor", "from the ground", "--terrain or --highest-ground"),
        (ceilings, "ceiling", "at the drones' height", "--terrain"),
    )
    return [
        f"{names_of(zones)}: a {limit} above the sea, over ground of unknown height, so taken as "
        f"in force {where}; {remedy} settles it"
        for zones, limit, where, remedy in doubts
        if zones
    ]


def names_of(zones: Sequence[Zone]) -> str:
    """Return the first few names, for a message."""
    more = f" and {len(zones) - _MOST_NAMED:,} more" if len(zones) > _MOST_NAMED else ""
    return ", ".join(repr(zone.name) for zone in zones[:_MOST_NAMED]) + more
