"""The node that draws the mission in Gazebo's window, from what the planner and drones publish."""

import time
from collections.abc import Sequence
from functools import partial

from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.serialization import deserialize_message
from std_msgs.msg import Bool
from visualization_msgs.msg import MarkerArray

from wsn_mission_planner import msg
from wsn_mission_planner.gazebo.installation import find_gazebo
from wsn_mission_planner.gazebo.view.picture import SENSOR_COLOURS, Picture
from wsn_mission_planner.gazebo.view.window import Window
from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.options import Option
from wsn_mission_planner.nodes.common.fixed_parameters import declare, declare_names
from wsn_mission_planner.nodes.common.qos import LATCHED, MEASURED, NEWEST
from wsn_mission_planner.nodes.common.running import quick_executor, run_node
from wsn_mission_planner.protocol.messages import XY, Phase

_DRAWN_TOPIC = "gazebo_view/drawn"
_OPTIONS = {
    "follow": Option("", "The drone that the camera follows. Empty: none.", str),
    "odometry_topic": Option("odom", "Each drone's topic that tells where it truly is.", str),
    "caption_at": Option((0.0, 0.0, 50.0), "Where the caption stands.", tuple, unit="m", count=3),
    "notes": Option("", "Text that follows the caption's key.", str),
}
_PERIOD_S = 0.1
_IDLE_PER_BUSY = 3  # drawing a large field takes a quarter of one core at most
_HEADLINES = {
    msg.MissionProgress.NO_PLAN: "Planning",
    msg.MissionProgress.HELD: "Waiting: {read}",
    msg.MissionProgress.RUNNING: "{read}",
    msg.MissionProgress.FINISHED: "Finished: {read}",
}


class GazeboView(Node):
    """It only listens, so the mission is the same with it and without it."""

    def __init__(self) -> None:
        super().__init__("gazebo_view")
        drones = declare_names(self, "drone_names", "The drones, in the order of their colours.")
        given = {name: declare(self, name, option) for name, option in _OPTIONS.items()}
        self._picture, self._notes = Picture(drones, given["caption_at"]), given["notes"]
        self._drawn = self.create_publisher(Bool, _DRAWN_TOPIC, LATCHED)
        self._window: Window | None = None
        try:
            self._window = Window(find_gazebo(), given["follow"])
        except InputError as error:
            self.get_logger().warning(f"routes and progress will not be drawn: {error}")
            self._drawn.publish(Bool(data=False))
            return
        # The frequent and the large are unpacked only when they are drawn.
        self._odometry: dict[str, bytes] = {}
        self._markers: dict[str, bytes] = {}
        self._statuses: dict[str, msg.DroneStatus] = {}
        self._sensors: dict[str, XY] = {}
        self._has_plan = self._has_told = False
        self._headline = _HEADLINES[msg.MissionProgress.NO_PLAN]
        self._due_s = 0.0
        keep_markers = partial(self._markers.__setitem__, "newest")
        self.create_subscription(MarkerArray, "markers", keep_markers, LATCHED, raw=True)
        self.create_subscription(msg.MissionProgress, "progress", self._on_progress, LATCHED)
        for drone in drones:
            topic = f"{drone}/{given['odometry_topic']}"
            keep_odometry = partial(self._odometry.__setitem__, drone)
            self.create_subscription(Odometry, topic, keep_odometry, MEASURED, raw=True)
            keep_status = partial(self._statuses.__setitem__, drone)
            self.create_subscription(msg.DroneStatus, f"{drone}/status", keep_status, NEWEST)
            self.create_subscription(msg.Route, f"{drone}/route", self._on_route, LATCHED)
        self.create_timer(_PERIOD_S, self._draw)

    def destroy_node(self) -> None:
        if self._window:
            self._window.close()
        super().destroy_node()

    def _on_progress(self, progress: msg.MissionProgress) -> None:
        read = f"{progress.collected:,} of {progress.sensors:,} sensors read"
        read += f", {len(progress.given_up):,} given up" if progress.given_up else ""
        self._headline = _HEADLINES[progress.state].format(read=read)

    def _on_route(self, route: msg.Route) -> None:
        stops = (stop for sortie in route.sorties for stop in sortie.stops)
        self._sensors |= {each.id: (each.x, each.y) for stop in stops for each in stop.sensors}

    def _draw(self) -> None:
        assert self._window
        while self._odometry:
            drone, packed = self._odometry.popitem()
            at = deserialize_message(packed, Odometry).pose.pose.position
            self._picture.move(drone, (at.x, at.y, at.z))
        if time.monotonic() < self._due_s:
            return
        started_s = time.process_time()
        if self._markers:
            self._show_markers(deserialize_message(self._markers.pop("newest"), MarkerArray))
        for drone, status in self._statuses.items():
            reading = status.busy_with[:1] if status.phase == status.READING else []
            sensor = self._sensors.get(reading[0]) if reading else None
            self._picture.show_work(drone, Phase(status.phase).name.lower(), sensor)
        self._picture.show_caption(self._headline, self._notes)
        self._window.draw(self._picture)
        self._due_s = time.monotonic() + _IDLE_PER_BUSY * (time.process_time() - started_s)
        if self._has_plan and self._window.shows_picture and not self._has_told:
            self._has_told = True
            self._drawn.publish(Bool(data=True))

    def _show_markers(self, array: MarkerArray) -> None:
        points = {each.ns: [(at.x, at.y, at.z) for at in each.points] for each in array.markers}
        self._picture.show_sensors(
            {state: points.get(f"sensors/{state}", []) for state in SENSOR_COLOURS}
        )
        self._picture.show_plan(
            {name.removesuffix("/route"): each for name, each in points.items()},
            [at for name, each in points.items() if name.startswith("stops/") for at in each],
        )
        self._picture.show_outlines(points.get("zones", []), points.get("keep_in", []))
        self._has_plan = True


def listen_to_view(node: Node) -> list[bool]:
    """Return a list that gains True once the plan is in the window, or False if it cannot be."""
    answers: list[bool] = []
    node.create_subscription(Bool, _DRAWN_TOPIC, lambda drawn: answers.append(drawn.data), LATCHED)
    return answers


def main(args: Sequence[str] | None = None) -> int:
    """Run the view."""
    return run_node(GazeboView, args, make_executor=quick_executor)
