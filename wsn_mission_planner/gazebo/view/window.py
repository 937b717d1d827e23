"""Gazebo's window, as another process sees it: where its camera is, and a way to draw in it."""

import math
import time

from wsn_mission_planner.gazebo.installation import Gazebo
from wsn_mission_planner.gazebo.transport import Message, Transport
from wsn_mission_planner.gazebo.view.picture import Picture
from wsn_mission_planner.onboard.motion import LEVEL, Quaternion
from wsn_mission_planner.protocol.messages import XYZ

_CLOSED_AFTER_S = 10.0  # an open window reports its camera many times a second
_SETTLED_REPORTS = 10
_ATTACH_PERIOD_S = 3.0
_FOLLOW_OFFSET_M = {"x": -5.0, "y": -14.0, "z": 10.0}
_FOLLOW_GAIN = 0.3  # the share of the way that the camera catches up in each frame


class Window:
    """It may open late, close and open again: each time it gets the whole picture."""

    def __init__(self, gazebo: Gazebo, follow: str = "") -> None:
        self._has_picture = False
        self._reports_since_picture = 0
        self._follow = follow
        self._camera: tuple[XYZ, Quaternion] = ((0.0, 0.0, 0.0), LEVEL)
        self._first_camera: tuple[XYZ, Quaternion] | None = None
        self._heard_at_s = self._attached_at_s = self._drawn_at_s = -math.inf
        self._topics, self._services = Transport(gazebo), Transport(gazebo)
        self._topics.subscribe("/gui/camera/pose", "Pose", self._on_camera)

    @property
    def shows_picture(self) -> bool:
        """Whether the window is running smoothly with it. Its first frames can take seconds."""
        return self._reports_since_picture >= _SETTLED_REPORTS

    def draw(self, picture: Picture) -> None:
        """Bring the window up to date, if it is open."""
        now_s = time.monotonic()
        if now_s - self._heard_at_s > _CLOSED_AFTER_S:
            self._has_picture = False
            return
        if self._heard_at_s < self._drawn_at_s:
            return  # it is still busy with a frame, and more markers would only slow it further
        if not self._has_picture:
            picture.start_again()
        elif now_s - self._attached_at_s > _ATTACH_PERIOD_S:
            self._attached_at_s = now_s
            picture.attach_again()
        if markers := picture.changes(*self._camera):
            message = {"marker": markers}
            self._has_picture = self._services.request("/marker_array", "Marker_V", message)
        self._drawn_at_s = time.monotonic()
        self._start_following()

    def close(self) -> None:
        self._topics.close()
        self._services.close()

    def _on_camera(self, pose: Message) -> None:
        x, y, z = (pose.get("position", {}).get(axis, 0.0) for axis in "xyz")
        i, j, k, w = (pose.get("orientation", {}).get(axis, 0.0) for axis in "xyzw")
        self._camera, self._heard_at_s = ((x, y, z), (i, j, k, w)), time.monotonic()
        self._reports_since_picture = self._reports_since_picture + 1 if self._has_picture else 0

    def _start_following(self) -> None:
        """Ask until the camera moves. From then on it is the user's to steer."""
        self._first_camera = self._first_camera or self._camera
        if self._follow and self._camera == self._first_camera:
            track = {
                "track_mode": "FOLLOW",
                "follow_target": {"name": self._follow},
                "follow_offset": _FOLLOW_OFFSET_M,
                "follow_pgain": _FOLLOW_GAIN,
                "track_pgain": _FOLLOW_GAIN,
            }
            self._topics.publish("/gui/track", "CameraTrack", track)
