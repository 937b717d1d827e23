"""What is drawn of a mission: the plan, the sensors, the drones, their trails and a caption."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from wsn_mission_planner.formats.zone_styles import KEEP_IN
from wsn_mission_planner.gazebo.scenery import MARKER_HEIGHT_M
from wsn_mission_planner.gazebo.transport import Message
from wsn_mission_planner.gazebo.view import shapes
from wsn_mission_planner.gazebo.view.canvas import Canvas, Shape
from wsn_mission_planner.gazebo.view.caption import DIAMOND_SIGN, RING_SIGN, caption, line_sign
from wsn_mission_planner.gazebo.view.lettering import lettering
from wsn_mission_planner.gazebo.view.shapes import UP, Array
from wsn_mission_planner.onboard.motion import Quaternion, to_map
from wsn_mission_planner.protocol.messages import XYZ
from wsn_mission_planner.report import palette

SENSOR_COLOURS = {"unread": "#ffc400", "read": "#0b4f45", "given_up": palette.UNSERVED}
_WHITE, _LINK_COLOUR = "#ffffff", "#00f0ff"
# Sizes on the screen, in radians.
_SENSOR, _STOP, _DRONE, _LABEL, _CAPTION = 0.014, 0.012, 0.03, 0.015, 0.019
_ROUTE, _TRAIL, _LINK, _PLUMB_LINE = 0.0014, 0.0042, 0.0045, 0.0012
_UNCROWDED_SENSORS = 150
_REAL_DRONE_M = 0.8  # a symbol no larger than this would only hide the drone itself
_PLUMB_LINE_M = 500.0  # the ground hides the rest
_LABEL_ROWS = 8  # neighbours' labels are stacked, so that they can be read on the pad
_LABEL_NEARER = 0.08  # of the way to the camera, so that a label stands clear of a hillside
_TRAIL_STEP_M = 1.0
_TRAIL_PART = 100  # points; only the newest part is sent again as a trail grows
# The shapes are sized anew once the camera has moved by this share of its distance from them.
_RESIZE_SHARE = 0.12


@dataclass
class _Drone:
    name: str
    index: int
    position: XYZ | None = None
    trail: list[XYZ] = field(default_factory=list)
    trail_parts: int = 0
    label: str = ""
    to_eye: XYZ = (0.0, 0.0, 0.0)  # where the camera was from it, when it was last drawn

    @property
    def colour(self) -> str:
        return palette.drone_colour(self.index)


class Picture:
    """Told how the mission stands, it gives the markers that show it to a camera."""

    def __init__(self, drones: Sequence[str], caption_at: XYZ) -> None:
        self._canvas = Canvas()
        self._drones = {name: _Drone(name, index, label=name) for index, name in enumerate(drones)}
        self._caption_at = np.array(caption_at)
        self._sensors = np.empty((0, 3))
        self._crowding = 1.0
        self._outlines: dict[str, str] = {}
        self._caption: object = None
        self._eye: Array | None = None
        self._axes = np.eye(3)

    def show_sensors(self, by_state: Mapping[str, Sequence[XYZ]]) -> None:
        """The states are those of `SENSOR_COLOURS`."""
        on_marker = MARKER_HEIGHT_M * UP
        self._sensors = _array([at for points in by_state.values() for at in points]) + on_marker
        self._crowding = max(0.3, math.sqrt(_UNCROWDED_SENSORS / max(len(self._sensors), 1)))
        size = _SENSOR * min(1.0, self._crowding)
        for state, colour in SENSOR_COLOURS.items():
            points = list(by_state.get(state, ()))
            draw = partial(shapes.diamonds, _array(points) + on_marker, size)
            self._canvas.put(f"sensors/{state}", points, Shape(colour, draw, solid=True))

    def show_plan(self, routes: Mapping[str, Sequence[XYZ]], stops: Sequence[XYZ]) -> None:
        """Replace the routes, which are given by their drones' names, and the stops."""
        for name, drone in self._drones.items():
            route = list(routes.get(name, ()))
            self._lines(f"{name}/route", route, shapes.legs(_array(route)), drone.colour, _ROUTE)
        draw = partial(shapes.rings, _array(stops), _STOP * min(1.0, self._crowding))
        self._canvas.put("stops", stops, Shape(_WHITE, draw))

    def show_outlines(self, zones: Sequence[XYZ], keep_in: Sequence[XYZ]) -> None:
        """Replace the zones and the boundary. Each lists the two ends of every edge in turn."""
        self._outlines = {}
        for name, ends, colour in (
            ("zone", zones, palette.NO_FLY),
            ("boundary", keep_in, KEEP_IN.colour),
        ):
            self._lines(name, ends, _array(ends).reshape(-1, 2, 3) + 0.5 * UP, colour, 2 * _ROUTE)
            self._outlines |= {name: colour} if ends else {}

    def move(self, name: str, position: XYZ) -> None:
        """Note where a drone is, and lengthen its trail."""
        drone = self._drones[name]
        drone.position = position
        if not drone.trail or math.dist(drone.trail[-1], position) >= _TRAIL_STEP_M:
            if len(drone.trail) == _TRAIL_PART:
                drone.trail, drone.trail_parts = drone.trail[-1:], drone.trail_parts + 1
            drone.trail.append(position)
            legs = shapes.legs(_array(drone.trail))
            self._lines(f"{name}/trail/{drone.trail_parts}", position, legs, drone.colour, _TRAIL)

    def show_work(self, name: str, doing: str, sensor: tuple[float, float] | None) -> None:
        """Label a drone, and join it to the sensor that it is reading, if any."""
        self._drones[name].label = f"{name} {doing}"
        ends, position = [], self._drones[name].position
        if sensor and position and len(self._sensors):
            nearest = np.argmin(np.linalg.norm(self._sensors[:, :2] - sensor, axis=1))
            ends = [position, tuple(self._sensors[nearest])]
        self._lines(f"{name}/link", ends, shapes.legs(_array(ends)), _LINK_COLOUR, _LINK)

    def show_caption(self, headline: str, notes: str) -> None:
        """Write the headline over the field, with the key to the colours and `notes` under it."""
        if self._caption == (wanted := (headline, notes, self._outlines)):
            return
        self._caption = wanted
        parts = caption(headline, notes, self._signs())
        self._canvas.keep_only("caption/", [f"caption/{name}" for name in parts])
        for name, (colour, flat, lift) in parts.items():
            draw = partial(self._draw_caption, flat, lift)
            self._canvas.put(f"caption/{name}", flat.tobytes(), Shape(colour, draw))

    def start_again(self) -> None:
        """Send everything with the next changes, as a new window needs."""
        self._canvas.redraw()

    def attach_again(self) -> None:
        """Send the drones' symbols again. One sent before its model was loaded is not on it."""
        self._canvas.redraw(on_models_only=True)

    def changes(self, camera: XYZ, attitude: Quaternion) -> list[Message]:
        """Return the markers that have changed, for a camera that now has this pose."""
        eye = np.array(camera)
        axes = np.array([to_map(axis, attitude) for axis in ((1, 0, 0), (0, 1, 0), (0, 0, 1))])
        placed = [drone for drone in self._drones.values() if drone.position]
        things = np.concatenate([self._sensors, [self._caption_at], _positions(placed)])
        nearest_m = float(np.linalg.norm(things - eye, axis=1).min())
        turned = np.abs(axes - self._axes).max() > _RESIZE_SHARE
        if turned or self._eye is None or math.dist(eye, self._eye) > _RESIZE_SHARE * nearest_m:
            self._eye, self._axes = eye, axes
            self._canvas.redraw()
        for drone in placed:
            self._show_drone(drone, tuple(eye - np.array(drone.position)))
        return list(self._canvas.changes(self._eye))

    def _signs(self) -> dict[str, tuple[str, Array]]:
        return {
            "unread": (SENSOR_COLOURS["unread"], DIAMOND_SIGN),
            "read": (SENSOR_COLOURS["read"], DIAMOND_SIGN),
            "radio link": (_LINK_COLOUR, line_sign(0.3)),
            "stop": (_WHITE, RING_SIGN),
            "planned": (palette.drone_colour(0), line_sign(0.1)),
            "flown": (palette.drone_colour(0), line_sign(0.3)),
            **{name: (colour, line_sign(0.16)) for name, colour in self._outlines.items()},
        }

    def _lines(self, name: str, contents: object, ends: Array, colour: str, size: float) -> None:
        self._canvas.put(name, contents, Shape(colour, partial(shapes.lines, ends, size)))

    def _show_drone(self, drone: _Drone, to_eye: XYZ) -> None:
        if math.dist(to_eye, drone.to_eye) > _RESIZE_SHARE / 3 * math.hypot(*to_eye):
            drone.to_eye = to_eye
        parts = {
            "symbol": Shape(drone.colour, lambda _: _symbol(drone, rim=0.0), drone.name),
            "rim": Shape(_WHITE, lambda _: _symbol(drone, rim=0.04), drone.name),
            "plate": Shape(drone.colour, lambda _: _label(drone, self._axes)[0], drone.name),
            "label": Shape(_WHITE, lambda _: _label(drone, self._axes)[1], drone.name),
        }
        for part, shape in parts.items():
            self._canvas.put(f"{drone.name}/{part}", (drone.label, drone.to_eye), shape)
        down = _array([drone.position] * 2) - np.outer((0, _PLUMB_LINE_M), UP)
        place = np.round(down[0], 1).tolist()
        self._lines(f"{drone.name}/plumb_line", place, shapes.legs(down), palette.INK, _PLUMB_LINE)

    def _draw_caption(self, flat: Array, lift: float, eye: Array) -> Array:
        size_m = _CAPTION * math.dist(eye, self._caption_at)
        return np.asarray(shapes.upright(flat, self._axes, size_m, lift) + self._caption_at)


def _symbol(drone: _Drone, rim: float) -> Array:
    width_m = _DRONE * math.hypot(*drone.to_eye)
    if width_m <= _REAL_DRONE_M:
        return np.empty((0, 3, 3))
    return np.asarray(shapes.quadrotor(width_m, rim) + (0.1 - rim) * width_m * UP)


def _label(drone: _Drone, axes: Array) -> tuple[Array, Array]:
    """Return a flag on a pole, and the letters on it."""
    letters, width = lettering(drone.label)
    corner = np.array([0.4, 1.9 + 1.5 * (drone.index % _LABEL_ROWS)])
    size_m = _LABEL * math.hypot(*drone.to_eye) * (1 - _LABEL_NEARER)
    nearer = _LABEL_NEARER * np.array(drone.to_eye)
    flag = shapes.rectangle(-0.4, -0.33, width + 0.3, 1.0) + corner
    pole = shapes.rectangle(-0.05, 0.6, 0.05, corner[1] + 1.0)
    return (
        shapes.upright(np.concatenate([flag, pole]), axes, size_m) + nearer,
        shapes.upright(letters + corner, axes, size_m, lift=0.1) + nearer,
    )


def _positions(drones: Sequence[_Drone]) -> Array:
    return _array([drone.position for drone in drones])


def _array(points: Sequence[object]) -> Array:
    return np.array(points, dtype=float).reshape(-1, 3)
