"""The mission for RViz. Many things share one marker, so a large field stays light."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker

from wsn_mission_planner.formats.zone_styles import KEEP_IN, OTHER_HEIGHTS, styled_zones
from wsn_mission_planner.mission.reading_ledger import ReadingLedger
from wsn_mission_planner.model import Plan
from wsn_mission_planner.nodes.conversions.plan_messages import stop_altitudes_m, waypoints
from wsn_mission_planner.nodes.conversions.stamps import to_point
from wsn_mission_planner.protocol.messages import Status
from wsn_mission_planner.report.palette import CONTOUR, RATING_COLOURS, drone_colour

_SENSOR_COLOURS = {"unread": "#d9d9d9", "read": "#009e73", "given_up": "#d55e00"}
_ZONE_COLOUR = "#cc3311"
# Of the field's width, so that a lab and a valley are both legible.
_SIZE_SHARE = 0.008
_SMALLEST_M = 0.3
_NET_LINES = 28


class Markers:
    """Draws one plan. Every array is whole, and first deletes what an earlier one showed."""

    def __init__(self, plan: Plan, ledger: ReadingLedger, header: Header) -> None:
        self._header = header
        self._colours = {drone.name: drone_colour(n) for n, drone in enumerate(plan.drones)}
        sensors = ledger.inputs.sensors.values()
        self._ground = plan.field.terrain.ground if plan.field.terrain else None
        self._sensors = {sensor.id: self._over_ground(sensor.x, sensor.y) for sensor in sensors}
        xs, ys = [each.x for each in sensors] or [0.0], [each.y for each in sensors] or [0.0]
        self._size_m = max(_SMALLEST_M, _SIZE_SHARE * max(max(xs) - min(xs), max(ys) - min(ys)))
        self._of_plan = [
            *self._stops(plan),
            *self._routes(plan),
            *self._zones(plan),
            *self._terrain(),
        ]

    def at(
        self, ledger: ReadingLedger, unserved: Iterable[str], drones: Mapping[str, Status]
    ) -> list[Marker]:
        """Return the plan, with the sensors and drones as they are now."""
        given_up = {*unserved, *ledger.failed}
        groups: dict[str, list[Point]] = {name: [] for name in _SENSOR_COLOURS}
        for name, point in self._sensors.items():
            group = "given_up" if name in given_up else "read" if name in ledger.read else "unread"
            groups[group].append(point)
        markers = [Marker(header=self._header, action=Marker.DELETEALL), *self._of_plan]
        markers += [
            self._marker(
                f"sensors/{name}", Marker.CUBE_LIST, _SENSOR_COLOURS[name], 0.7, points=each
            )
            for name, each in groups.items()
            if each
        ]
        for name in drones.keys() & self._colours.keys():
            body = self._marker(f"{name}/position", Marker.SPHERE, self._colours[name], 1.6)
            body.pose.position = to_point(*drones[name].position)
            markers.append(body)
        return markers

    def _stops(self, plan: Plan) -> Iterable[Marker]:
        altitudes_m = stop_altitudes_m(plan)
        rated: dict[str, list[Point]] = {}
        links = []
        for stop in plan.stops:
            point = to_point(stop.x, stop.y, altitudes_m[stop.id])
            rated.setdefault(stop.rating, []).append(point)
            links += [end for name in stop.sensors for end in (point, self._sensors[name])]
        for rating, points in rated.items():
            colour = RATING_COLOURS[rating]
            yield self._marker(f"stops/{rating.lower()}", Marker.SPHERE_LIST, colour, points=points)
        if links:
            yield self._marker(
                "links", Marker.LINE_LIST, _SENSOR_COLOURS["unread"], 0.06, points=links
            )

    def _routes(self, plan: Plan) -> Iterable[Marker]:
        for drone in plan.drones:
            if points := [to_point(*each) for each in waypoints(plan, drone)]:
                colour = self._colours[drone.name]
                yield self._marker(
                    f"{drone.name}/route", Marker.LINE_STRIP, colour, 0.25, points=points
                )

    def _zones(self, plan: Plan) -> Iterable[Marker]:
        points: dict[str, list[Any]] = {"zones": [], "keep_in": []}
        for zone, style in styled_zones(plan):
            if style == OTHER_HEIGHTS:
                continue
            edges = points["keep_in" if style == KEEP_IN else "zones"]
            for ring in (zone.outline, *zone.holes):
                for a, b in zip(ring, ring[1:] + ring[:1], strict=True):
                    edges += [self._over_ground(*a), self._over_ground(*b)]
                    if top_m := zone.height_m:
                        corner = self._over_ground(*a, top_m)
                        edges += [edges[-2], corner, corner, self._over_ground(*b, top_m)]
        for name, colour in (("zones", _ZONE_COLOUR), ("keep_in", KEEP_IN.colour)):
            if points[name]:
                yield self._marker(name, Marker.LINE_LIST, colour, 0.25, points=points[name])

    def _terrain(self) -> Iterable[Marker]:
        """Yield the ground as a coarse net of lines."""
        if self._ground is None:
            return
        west, south, east, north = self._ground.bounds
        x, y = np.meshgrid(
            np.linspace(west, east, _NET_LINES), np.linspace(south, north, _NET_LINES)
        )
        net = np.dstack([x, y, self._ground.at(x, y)])
        lines = np.vstack(
            [np.stack([n[:-1], n[1:]], 2).reshape(-1, 2, 3) for n in (net, net.swapaxes(0, 1))]
        )
        ends = lines[np.isfinite(lines).all(axis=(1, 2))].reshape(-1, 3)
        points = [to_point(*end) for end in ends.tolist()]
        yield self._marker("terrain", Marker.LINE_LIST, CONTOUR, 0.06, points=points)

    def _over_ground(self, x: float, y: float, height_m: float = 0.0) -> Point:
        ground_m = self._ground.at(x, y) if self._ground else 0.0
        return to_point(x, y, height_m + (0.0 if math.isnan(ground_m) else ground_m))

    def _marker(self, name: str, kind: int, colour: str, scale: float = 1.0, **more: Any) -> Marker:
        red, green, blue = (part / 255 for part in bytes.fromhex(colour[1:]))
        size_m = scale * self._size_m
        return Marker(
            header=self._header,
            ns=name,
            type=kind,
            scale=Vector3(x=size_m, y=size_m, z=size_m),
            color=ColorRGBA(r=red, g=green, b=blue, a=1.0),
            **more,
        )
