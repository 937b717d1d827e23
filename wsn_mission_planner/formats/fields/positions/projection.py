"""From a table's places on Earth to local metres, with the checks that only they allow."""

import math
from statistics import median_low

import numpy as np

from wsn_mission_planner.formats.fields.positions.coordinate_system import System
from wsn_mission_planner.formats.fields.positions.parsing import Positions
from wsn_mission_planner.formats.fields.positions.plausibility import doubt_of, fits_degrees, strays
from wsn_mission_planner.formats.fields.source import Source, listed
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.formats.geo import Floats, LocalFrame
from wsn_mission_planner.model import InputError, Origin

_ANTARCTIC_LATITUDE = -60
# A slip in typing moves a sensor at least this far, and undoing it brings it this much nearer.
_SLIP_M = 50_000.0
_SLIP_FACTOR = 20


def project(
    table: Table, given: Positions, system: System, source: Source
) -> tuple[Positions, Origin]:
    """Return the positions in metres east and north of an origin, and that origin."""
    if system.in_degrees:
        _refuse_impossible_degrees(table, given)
    longitudes, latitudes = system.to_degrees(given.xs, given.ys)
    if (nowhere := np.flatnonzero(~np.isfinite(np.add(longitudes, latitudes)))).size:
        where = table.where(given.rows[nowhere[0]])
        raise InputError(f"{where} is nowhere on Earth in {system.name}: check --crs")
    if outside := system.outside_its_area(longitudes, latitudes):
        source.warn(
            f"{table.where(given.rows[outside[0]])} lies outside the area of {system.name}: "
            "check --crs, or give --swap-coordinates if x and y are swapped"
        )
    places = Positions(given.rows, [(x + 180) % 360 - 180 for x in longitudes], latitudes)
    unset = [
        row for row, x, y in zip(places.rows, longitudes, latitudes, strict=True) if x == y == 0
    ]
    if unset:
        source.warn(
            "at latitude 0, longitude 0, which usually means that the position was never set: "
            + listed([table.where(row) for row in unset])
        )
    core = _without_strays(table, places)
    core_latitudes, core_longitudes = np.take(places.ys, core), np.take(places.xs, core)
    if core_latitudes.max() < _ANTARCTIC_LATITUDE and np.abs(core_longitudes).max() <= 90:
        source.warn(
            "the field lies in the Antarctic; if latitude and longitude are swapped, "
            "give --swap-coordinates"
        )
    centred = LocalFrame.around(core_latitudes, core_longitudes)
    frame = LocalFrame(Origin(*source.options.origin)) if source.options.origin else centred
    xs, ys = frame.to_local(places.ys, places.xs)
    _check_extent(np.hypot(xs, ys)[core], centred.origin, source)
    return Positions(places.rows, xs.tolist(), ys.tolist()), frame.origin


def _refuse_impossible_degrees(table: Table, given: Positions) -> None:
    for row, x, y in zip(given.rows, given.xs, given.ys, strict=True):
        if fits_degrees(x, y):
            continue
        if all(map(fits_degrees, given.ys, given.xs)):
            remedy = "if the two are swapped throughout, give --swap-coordinates"
        elif fits_degrees(y, x):
            remedy = "the two may be swapped there"
        else:
            remedy = "if these are not degrees, give their system with --crs, or --crs local"
        raise InputError(
            f"{table.where(row)}: latitude {y:.10g}, longitude {x:.10g} is out of range; {remedy}"
        )


def _without_strays(table: Table, places: Positions) -> list[int]:
    """Return the places that the frame is centred on: one at 0,0 must not distort the rest."""
    real = np.flatnonzero(np.hypot(places.xs, places.ys)).tolist() or [0]
    latitudes, longitudes = [places.ys[i] for i in real], [places.xs[i] for i in real]
    middle = LocalFrame(Origin(median_low(latitudes), median_low(longitudes)))
    xs, ys = middle.to_local(latitudes, longitudes)
    far = strays(xs.tolist(), ys.tolist())
    for index, distance_m in far.items():
        latitude, longitude = latitudes[index], longitudes[index]
        if distance_m < _SLIP_M or abs(longitude) > 90:
            continue
        if math.hypot(*middle.to_local(longitude, latitude)) < distance_m / _SLIP_FACTOR:
            raise InputError(
                f"{table.where(places.rows[real[index]])}: latitude {latitude:.10g} and longitude "
                f"{longitude:.10g} look swapped, which puts it {distance_m / 1000:,.0f} km from "
                "the others. Mend it in the file; --swap-coordinates swaps them all"
            )
    return [place for index, place in enumerate(real) if index not in far]


def _check_extent(distances_m: Floats, centre: Origin, source: Source) -> None:
    if source.options.origin and distances_m.min() > LocalFrame.TRUE_SCALE_RADIUS_M:
        raise InputError(
            f"the origin is {distances_m.min() / 1000:,.0f} km from the nearest sensor: "
            f"give --origin as LAT,LON, or leave it out. {doubt_of(centre)}"
        )
    if distances_m.max() > LocalFrame.TRUE_SCALE_RADIUS_M:
        source.warn(
            f"sensors lie up to {distances_m.max() / 1000:,.0f} km from the origin, so distances "
            "may be off by more than 0.1%; if the file is in metres, give --crs local"
        )
