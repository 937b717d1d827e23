"""Hear routes, each with the terrain that it names. The two come on topics of their own."""

from collections.abc import Callable

from rclpy.node import Node

from wsn_mission_planner import msg
from wsn_mission_planner.model import InputError
from wsn_mission_planner.nodes.common.qos import LATCHED
from wsn_mission_planner.nodes.conversions.terrain_messages import hills_from_message
from wsn_mission_planner.protocol.messages import Hills

_KEPT = 4  # a drone that has left the fleet is recalled over an earlier terrain

OnRoute = Callable[[msg.Route, Hills | None], None]


class RouteInbox:
    """One for each node. A route is held back until its terrain has come."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._hills: dict[str, Hills | None] = {"": None}
        self._held: dict[str, tuple[msg.Route, OnRoute]] = {}
        node.create_subscription(msg.Terrain, "terrain", self._on_terrain, LATCHED)

    def subscribe(self, drone: str, on_route: OnRoute) -> None:
        def hear(message: msg.Route) -> None:
            self._held[drone] = (message, on_route)
            self._deliver()
            if drone in self._held:
                self._node.get_logger().info(f"the route of {drone} waits for its terrain")

        self._node.create_subscription(msg.Route, f"{drone}/route", hear, LATCHED)

    def _on_terrain(self, message: msg.Terrain) -> None:
        try:
            latest = [*self._hills.items(), (message.id, hills_from_message(message))]
            self._hills = dict(latest[-_KEPT:]) | {"": None}
        except InputError as error:
            self._node.get_logger().error(f"refused the terrain: {error}")
        self._deliver()

    def _deliver(self) -> None:
        for drone, (message, on_route) in list(self._held.items()):
            if message.terrain_id in self._hills:
                del self._held[drone]
                on_route(message, self._hills[message.terrain_id])
