"""Named shapes, and the marker messages that bring Gazebo's window up to date with them."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

import numpy as np

from wsn_mission_planner.gazebo.scenery import linear_rgb
from wsn_mission_planner.gazebo.transport import Message
from wsn_mission_planner.gazebo.view.shapes import Array

_SHADED_SHARE = 0.55  # of a solid shape's colour that comes from the sun


@dataclass(frozen=True)
class Shape:
    """`draw` takes the camera's position. A shape on a model is in its frame, and moves with it."""

    colour: str
    draw: Callable[[Array], Array]
    on_model: str = ""
    solid: bool = False


class Canvas:
    """Sends only what has changed, since each shape's triangles cost the window time."""

    def __init__(self) -> None:
        self._shapes: dict[str, Shape] = {}
        self._contents: dict[str, object] = {}
        self._stale: set[str] = set()
        self._shown: set[str] = set()

    def put(self, name: str, contents: object, shape: Shape) -> None:
        """Add or replace a shape. It is drawn anew if `contents` differs from the last time."""
        if name not in self._contents or self._contents[name] != contents:
            self._stale.add(name)
        self._shapes[name], self._contents[name] = shape, contents

    def keep_only(self, prefix: str, names: Collection[str]) -> None:
        """Take away the shapes whose names start so, but for these."""
        for name in self._shapes.keys() - set(names):
            if name.startswith(prefix):
                self.put(name, None, Shape("", lambda _: np.empty((0, 3, 3))))

    def redraw(self, *, on_models_only: bool = False) -> None:
        self._stale |= {n for n, s in self._shapes.items() if s.on_model or not on_models_only}

    def changes(self, eye: Array) -> Iterator[Message]:
        """Yield a `gz.msgs.Marker` for each shape that the window does not have as it is now."""
        for name in sorted(self._stale):
            shape = self._shapes[name]
            corners = shape.draw(eye).reshape(-1, 3)
            if len(corners):
                self._shown.add(name)
                yield _marker(name, shape, corners)
            elif name in self._shown:  # a marker without points would keep its old ones
                self._shown.remove(name)
                yield {"ns": f"wsn/{name}", "id": 1, "action": "DELETE_MARKER"}
        self._stale.clear()


def _marker(name: str, shape: Shape, corners: Array) -> Message:
    shaded = _SHADED_SHARE if shape.solid else 0.0
    colour = np.array(linear_rgb(shape.colour))
    shares = {"diffuse": shaded, "emissive": 1 - shaded}
    return {
        "ns": f"wsn/{name}",
        "id": 1,
        "action": "ADD_MODIFY",
        "type": "TRIANGLE_LIST",
        "parent": shape.on_model,
        "material": {
            part: dict(zip("rgba", [*(colour * share).tolist(), 1.0], strict=True))
            for part, share in shares.items()
        },
        "point": [{"x": x, "y": y, "z": z} for x, y, z in corners.tolist()],
    }
