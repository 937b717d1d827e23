"""A follower's topics to and from the planner, for any node that flies a drone."""

import pkgutil
import time

from rclpy.node import Node

from wsn_mission_planner import msg
from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.options import Option
from wsn_mission_planner.nodes.common.fixed_parameters import declare, declare_names
from wsn_mission_planner.nodes.common.qos import EVERY, LATCHED, NEWEST
from wsn_mission_planner.nodes.common.route_inbox import RouteInbox
from wsn_mission_planner.nodes.conversions import flight_messages as flight
from wsn_mission_planner.nodes.conversions.stamps import FRAME
from wsn_mission_planner.onboard.follower import Follower
from wsn_mission_planner.onboard.radio import Radio, SimulatedRadio
from wsn_mission_planner.protocol.messages import STATUS_PERIOD_S, Hills, Outcome

_RADIO = Option(
    "", "MODULE:NAME of a callable that takes this node and returns a Radio. Empty: simulated.", str
)


def declare_radio(node: Node) -> Radio:
    """Declare the parameters `radio` and `silent_sensors`, and return the radio they describe."""
    silent = declare_names(node, "silent_sensors", "Ids that never answer the simulated radio.")
    if not (name := declare(node, "radio", _RADIO)):
        return SimulatedRadio(silent)
    try:
        make_radio = pkgutil.resolve_name(name)
    except (ImportError, AttributeError, ValueError) as error:
        raise InputError(f"radio {name!r} cannot be loaded: {error}") from None
    radio: Radio = make_radio(node)
    return radio


class FollowerTopics:
    """Subscribes to the drone's `route` and `receipt`; publishes its `status` and `collected`."""

    def __init__(self, node: Node, follower: Follower) -> None:
        self.route_frame_id = ""  # empty until a route has come
        self._follower, self._logger, self._problem = follower, node.get_logger(), ""
        self._told_at_s = time.monotonic()
        drone = follower.name
        self._statuses = node.create_publisher(msg.DroneStatus, f"{drone}/status", NEWEST)
        self._readings = node.create_publisher(msg.Collection, "collected", EVERY)
        node.create_subscription(msg.Receipt, f"{drone}/receipt", self._on_receipt, LATCHED)
        RouteInbox(node).subscribe(drone, self._on_route)

    @property
    def frame_id(self) -> str:
        return self.route_frame_id or FRAME

    def publish_readings(self) -> None:
        for reading in self._follower.take_readings():
            self._readings.publish(flight.reading_to_message(reading, self.frame_id))
            if reading.outcome is not Outcome.READ:
                self._logger.warning(f"gave up {reading.sensor_id!r}: {reading.reason}")

    def publish_status(self) -> None:
        """Publish the status if it has changed, or is due on the drone's clock or the wall's."""
        overdue = time.monotonic() - self._told_at_s >= STATUS_PERIOD_S
        if status := self._follower.take_status(even_if_not_due=overdue):
            self._told_at_s = time.monotonic()
            self._statuses.publish(flight.status_to_message(status, self.frame_id))
            if status.problem and status.problem != self._problem:
                self._logger.warning(f"{status.phase.name.lower()}: {status.problem}")
            self._problem = status.problem

    def _on_route(self, message: msg.Route, hills: Hills | None) -> None:
        try:
            self._follower.on_route(flight.route_from_message(message, hills))
        except InputError as error:
            self._logger.error(f"refused route {message.revision}: {error}")
        else:
            self.route_frame_id = message.header.frame_id or FRAME

    def _on_receipt(self, message: msg.Receipt) -> None:
        self._follower.on_receipt(flight.receipt_from_message(message))
