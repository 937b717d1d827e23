"""The topics between the planner and its drones."""

from collections.abc import Callable
from typing import Any, NamedTuple

from nav_msgs.msg import Path
from rclpy.event_handler import PublisherEventCallbacks
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.subscription import Subscription
from std_msgs.msg import Header

from wsn_mission_planner import msg
from wsn_mission_planner.bringup.node_specs import drone_names
from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.dispatch import OutgoingMessages
from wsn_mission_planner.nodes.common.qos import EVERY, LATCHED, MEASURED
from wsn_mission_planner.nodes.conversions import flight_messages as flight
from wsn_mission_planner.nodes.conversions.plan_messages import path_to_message, waypoints
from wsn_mission_planner.nodes.conversions.terrain_messages import hills_to_message
from wsn_mission_planner.protocol.messages import Hills

_WARNING_PERIOD_S = 5.0


def latched(node: Node, message_type: type, topic: str) -> Publisher:
    """Return a latched publisher. It matches every subscriber, so it needs no event handler."""
    quiet = PublisherEventCallbacks(use_default_callbacks=False)
    return node.create_publisher(message_type, topic, LATCHED, event_callbacks=quiet)


class _Link(NamedTuple):
    path: Publisher
    route: Publisher
    receipt: Publisher
    status: Subscription


class DroneLinks:
    """A drone's topics appear as soon as the settings name it, and stay to hold its last route."""

    def __init__(self, node: Node, coordinator: Coordinator) -> None:
        self._node = node
        self._coordinator = coordinator
        self._links: dict[str, _Link] = {}
        self._terrain = latched(node, msg.Terrain, "terrain")
        self._hills: Hills | None = None
        self._advertised: flat.Parameters | None = None
        self._readings = node.create_subscription(
            msg.Collection, "collected", self._guarded(self._on_reading), EVERY
        )

    def close(self) -> None:
        self._node.destroy_subscription(self._readings)
        self._node.destroy_publisher(self._terrain)
        for link in self._links.values():
            self._node.destroy_subscription(link.status)
            for publisher in (link.path, link.route, link.receipt):
                self._node.destroy_publisher(publisher)

    def advertise(self, parameters: flat.Parameters) -> None:
        """Open the topics ahead of the plan, so that a volatile subscriber is matched in time."""
        if parameters is not self._advertised:
            self._advertised = parameters
            for name in drone_names(flat.to_settings(parameters)):
                self._link(name)

    def send(self, outgoing: OutgoingMessages, header: Header) -> None:
        # First, so that no drone starts a route with the receipt of the one before.
        for name, receipt in outgoing.receipts.items():
            self._link(name).receipt.publish(flight.receipt_to_message(receipt))
        if outgoing.published is None:
            return
        plan = outgoing.published.plan
        hills = outgoing.routes[plan.drones[0].name].hills
        if hills and hills != self._hills:
            self._hills = hills
            self._terrain.publish(hills_to_message(hills, header))
        lines = {drone.name: waypoints(plan, drone) for drone in plan.drones}
        for name, route in outgoing.routes.items():
            self._link(name).route.publish(flight.route_to_message(route, header))
            self._link(name).path.publish(path_to_message(lines.get(name, []), header))

    def _link(self, name: str) -> _Link:
        if name not in self._links:
            hear = self._guarded(lambda message: self._on_status(name, message))
            self._links[name] = _Link(
                latched(self._node, Path, f"{name}/path"),
                latched(self._node, msg.Route, f"{name}/route"),
                latched(self._node, msg.Receipt, f"{name}/receipt"),
                self._node.create_subscription(msg.DroneStatus, f"{name}/status", hear, MEASURED),
            )
        return self._links[name]

    def _on_status(self, name: str, message: msg.DroneStatus) -> None:
        message.drone = name  # the topic says whose it is
        self._coordinator.hear_status(flight.status_from_message(message))

    def _on_reading(self, message: msg.Collection) -> None:
        self._coordinator.hear_reading(flight.reading_from_message(message))

    def _guarded(self, hear: Callable[[Any], None]) -> Callable[[Any], None]:
        def guarded(message: Any) -> None:
            try:
                hear(message)
            except ValueError as error:
                self._node.get_logger().warning(
                    f"ignored a message from {message.drone!r}: {error}",
                    throttle_duration_sec=_WARNING_PERIOD_S,
                )

        return guarded
