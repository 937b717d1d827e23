"""Coordinate systems, on pyproj. Only fields that lie somewhere on Earth import this."""

import math
import re
from collections.abc import Sequence

import pyproj

from wsn_mission_planner.formats.fields.source import quoted
from wsn_mission_planner.model import InputError

_WGS84 = "EPSG:4326"
# Surveys run a little over the edge of a zone or a country rather than change their system.
_AREA_MARGIN_DEGREES = 5.0


class System:
    """A geographic or a projected coordinate system, with x to the east and y to the north."""

    def __init__(self, definition: str) -> None:
        try:
            self._crs = pyproj.CRS.from_user_input(definition)
            if not (self._crs.is_geographic or self._crs.is_projected):
                raise InputError(f"{quoted(self._crs.name)} is no system for maps: give --crs")
            self._to_wgs84 = pyproj.Transformer.from_crs(self._crs, _WGS84, always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(
                f"unknown coordinate system {quoted(definition)}: give --crs a code such as "
                "EPSG:32632, or `local` for plain metres"
            ) from None
        self.name = quoted(self._crs.name)
        self.in_degrees = self._crs.is_geographic
        # pyproj takes it from a name, which in a user's own definition may be anything.
        zone = re.fullmatch(r"\d\d?[NS]", self._crs.utm_zone or "")
        self.utm_zone = zone[0] if zone else None
        self.unit_m = 1.0 if self.in_degrees else self._crs.axis_info[0].unit_conversion_factor

    @property
    def x_is_northing(self) -> bool:
        """Whether the grid's own X, or else its first axis, runs north or south."""
        axes = self._crs.axis_info[:2]
        x, y = sorted(axes, key=lambda axis: axis.abbrev.upper() != "X")
        is_crosswise = x.direction in ("north", "south") and y.direction in ("east", "west")
        return is_crosswise and not self.in_degrees and self._crs.area_of_use is not None

    def datum_error_m(self, x: float, y: float) -> float | None:
        """Return the stated accuracy of the shift to WGS 84 at a point; None if none is known."""
        self._to_wgs84.transform(x, y)
        try:
            accuracy_m = self._to_wgs84.get_last_used_operation().accuracy
        except pyproj.exceptions.ProjError:  # the coordinates passed unchanged
            accuracy_m = self._to_wgs84.accuracy
        if accuracy_m >= 0:
            return float(accuracy_m)
        # A definition with its own shift, or on the ellipsoid of GPS, needs none from PROJ.
        ellipsoid = self._crs.ellipsoid
        is_modern = ellipsoid and math.isclose(ellipsoid.semi_major_metre, 6_378_137, abs_tol=0.5)
        return 0.0 if is_modern or self._crs.is_bound else None

    def to_degrees(
        self, xs: Sequence[float], ys: Sequence[float]
    ) -> tuple[list[float], list[float]]:
        """Return WGS 84 longitudes and latitudes; infinite for a point that is nowhere."""
        longitudes, latitudes = self._to_wgs84.transform(list(xs), list(ys))
        return longitudes, latitudes

    def outside_its_area(
        self,
        longitudes: Sequence[float],
        latitudes: Sequence[float],
        margin_degrees: float = _AREA_MARGIN_DEGREES,
    ) -> list[int]:
        """Return the indices of the places that lie well outside the area it is meant for."""
        area = self._crs.area_of_use
        if area is None or self.in_degrees:
            return []
        west, south = area.west - margin_degrees, area.south - margin_degrees
        width = ((area.east - area.west) % 360 or 360) + 2 * margin_degrees
        return [
            index
            for index, (x, y) in enumerate(zip(longitudes, latitudes, strict=True))
            if not ((x - west) % 360 <= width and south <= y <= area.north + margin_degrees)
        ]
