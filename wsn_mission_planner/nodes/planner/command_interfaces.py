"""The topics, services and action that only the planner in command may offer."""

from collections.abc import Callable

from rclpy.node import Node
from std_msgs.msg import Header

from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.dispatch import OutgoingMessages
from wsn_mission_planner.mission.replanning.replan_queue import Request
from wsn_mission_planner.nodes.planner.collect_action import CollectAction
from wsn_mission_planner.nodes.planner.drone_links import DroneLinks
from wsn_mission_planner.nodes.planner.reports import PlannerReports
from wsn_mission_planner.nodes.planner.services import PlannerServices
from wsn_mission_planner.nodes.planner.transforms import Transforms


class CommandInterfaces:
    """A planner that stands by closes them, so that nobody gets its latched plan or its answers."""

    def __init__(
        self,
        node: Node,
        coordinator: Coordinator,
        submit: Callable[[Request], None],
        header: Callable[[], Header],
        transforms: Transforms,
    ) -> None:
        self._coordinator = coordinator
        self._header = header
        self._links = DroneLinks(node, coordinator)
        self.reports = PlannerReports(node, coordinator)
        self._action = CollectAction(node, coordinator)
        self._services = PlannerServices(node, submit, header, transforms)

    @property
    def is_idle(self) -> bool:
        """Whether no client is waiting for an answer."""
        return self._action.is_idle and self._services.is_idle

    def refresh(self, outgoing: OutgoingMessages, now_s: float, wall_s: float) -> None:
        """Send what a tick of the coordinator has produced."""
        if outgoing.receipts:
            header = self._header()
            self._links.send(outgoing, header)
            if outgoing.published:
                self.reports.announce(outgoing.published, header)
        self._links.advertise(self._coordinator.queue.wanted.parameters)
        self.reports.refresh(wall_s)
        self._action.refresh(self.reports.progress, now_s, wall_s)

    def close(self) -> None:
        for each in (self._links, self.reports, self._action, self._services):
            each.close()
