"""Coordinate systems, on pyproj. Only fields that lie somewhere on Earth import this."""

import re
from collections.abc import Sequence

import numpy as np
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

    def to_degrees(
        self, xs: Sequence[float], ys: Sequence[float]
    ) -> tuple[list[float], list[float]]:
        """Return WGS 84 longitudes and latitudes; infinite for a point that is nowhere."""
        longitudes, latitudes = self._to_wgs84.transform(list(xs), list(ys))
        return longitudes, latitudes

    def outside_its_area(
        self, longitudes: Sequence[float], latitudes: Sequence[float]
    ) -> list[int]:
        """Return the indices of the places that lie well outside the area it is meant for."""
        area = self._crs.area_of_use
        if area is None or self.in_degrees:
            return []
        margin = _AREA_MARGIN_DEGREES
        width = ((area.east - area.west) % 360 or 360) + 2 * margin
        beyond = (np.asarray(longitudes) - area.west + margin) % 360 > width
        northward = np.asarray(latitudes)
        beyond |= (northward < area.south - margin) | (northward > area.north + margin)
        return [int(index) for index in np.flatnonzero(beyond)]
