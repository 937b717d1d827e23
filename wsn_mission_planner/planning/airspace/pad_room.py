"""Where the zones and the boundary let a drone take off."""

from collections.abc import Callable

from wsn_mission_planner.model import Field, InputError, Point, Settings, Zone
from wsn_mission_planner.model.limits import COLUMN_SHARE
from wsn_mission_planner.planning.airspace.heights import (
    highest_m,
    is_unsettled,
    names_of,
    outside,
    span_m,
    zones_climbed_into,
)

_PASSAGE_M = 1.0  # for a lower drone, between a slot's column and a zone


def refuse_barred_pad(
    what: str, pad: Point, altitude_m: float, field: Field, settings: Settings
) -> None:
    """Raise `InputError` unless a drone can climb from the pad to this altitude."""
    if fault := pad_fault(pad, altitude_m, field, settings):
        raise InputError(f"{what} {fault}")


def pad_fault(pad: Point, altitude_m: float, field: Field, settings: Settings) -> str:
    """Return why a drone cannot climb from the pad to this altitude, or nothing."""
    if not field.has_zones:
        return ""
    import shapely  # a field without zones never loads it

    spot, clearance_m = shapely.Point(pad), settings.clearance
    zones = zones_climbed_into(field, settings, altitude_m)
    distances_m = shapely.distance([zone.polygon for zone in zones], spot).tolist()
    near = [(d, zone) for d, zone in zip(distances_m, zones, strict=True) if d <= clearance_m]
    if near:
        # A zone that starts at the ground comes first: no setting but a permit would lift it.
        (distance_m, zone), *others = sorted(near, key=lambda pair: (pair[1].floor_m, pair[0]))
        where = "inside" if distance_m == 0 else f"within {clearance_m:g} m of"
        fault = (
            f"is {where} the zone {zone.name!r}{_why_reached(zone, altitude_m, field, settings)}"
        )
        return fault + (f". It is also in {names_of([z for _, z in others])}" if others else "")
    return _boundary_fault(spot, highest_m(field, settings, altitude_m), field, clearance_m)


def _why_reached(zone: Zone, altitude_m: float, field: Field, settings: Settings) -> str:
    if not zone.floor_m:
        is_airspace = zone.height_m is None
        return ". If you are allowed to fly there, give --permitted-zone" if is_airspace else ""
    if is_unsettled(field, settings, zone):
        return (
            f". Its floor may be as low as {zone.floor_m:,.0f} m above the sea, and the height of "
            "the ground is not known: give --terrain or --highest-ground"
        )
    return (
        f". Drones must stay below {max(0.0, span_m(field, settings, zone)[0]):,.4g} m there, "
        f"and would fly at up to {highest_m(field, settings, altitude_m):g} m: "
        + ("lower --max-height" if field.terrain else "use a lower --altitude or fewer drones")
    )


def _boundary_fault(spot: object, top_m: float, field: Field, clearance_m: float) -> str:
    import shapely

    if field.keep_in:
        allowed = shapely.union_all([area.polygon for area in field.keep_in])
        if not allowed.contains(spot):
            return "is outside the keep-in boundary"
        if allowed.boundary.distance(spot) <= clearance_m:
            return f"is within {clearance_m:g} m of the keep-in boundary"
    for area in field.keep_in:
        if area.ceiling_m is not None and top_m + clearance_m > area.ceiling_m:
            return (
                f"is in the boundary {area.name!r}, whose ceiling of {area.ceiling_m:g} m leaves "
                f"no room to fly at {top_m:g} m"
            )
    window = field.zone_window and shapely.Polygon(field.zone_window).buffer(-clearance_m)
    if window is not None and not shapely.contains(window, spot):
        return (
            "is beyond the area whose zones and ground were read: use load_field, which reads "
            "them round the pads too"
        )
    return ""


def slot_test(
    home: Point, altitude_m: float, field: Field, settings: Settings
) -> Callable[[Point], bool]:
    """Return a test that a slot is well clear of the zones, and on the home's side of them."""
    zones = zones_climbed_into(field, settings, altitude_m) + outside(field)
    if not zones:
        return lambda _: True
    import shapely

    barred = shapely.union_all([zone.polygon for zone in zones])
    clearance_m = settings.clearance
    column_m = COLUMN_SHARE * settings.preset_margins["pad_spacing"]
    margin_m = 1.1 * clearance_m + column_m + _PASSAGE_M
    return lambda slot: bool(
        barred.distance(shapely.Point(slot)) > margin_m
        and barred.distance(shapely.LineString([home, slot])) > clearance_m
    )
