"""The simulator node: /clock, and each drone's odometry and battery under its commands."""

import time
from collections.abc import Sequence

from rcl_interfaces.msg import SetParametersResult
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock as ClockMessage
from std_msgs.msg import Bool

from wsn_mission_planner import msg
from wsn_mission_planner.model import DroneSpec, InputError
from wsn_mission_planner.model.options import Option
from wsn_mission_planner.nodes.common.fixed_parameters import declare, declare_all, declare_names
from wsn_mission_planner.nodes.common.parameters import checked, declare_options
from wsn_mission_planner.nodes.common.qos import LATCHED, NEWEST
from wsn_mission_planner.nodes.common.route_inbox import RouteInbox
from wsn_mission_planner.nodes.common.running import quick_executor, run_node
from wsn_mission_planner.nodes.conversions.stamps import to_stamp
from wsn_mission_planner.nodes.simulator.drone_topics import DroneTopics
from wsn_mission_planner.simulation.errors import Errors
from wsn_mission_planner.simulation.lockstep import REAL_TIME_FACTOR, Lockstep
from wsn_mission_planner.simulation.multicopter import Dynamics

_PAUSE_AT = Option(
    None, "The clock stands once it reads this. Change it to go on.", float, unit="s", minimum=0
)
_POLL_S = 0.01
# Odometry may be lost, so it is repeated when an answer is this late.
_REPEAT_S = 0.25


class Simulator(Node):
    """Steps only once every collector has answered the last odometry, so none is outrun."""

    def __init__(self) -> None:
        super().__init__("simulator")
        self._dynamics, self._errors = declare_all(self, Dynamics), declare_all(self, Errors)
        names = declare_names(
            self, "drone_names", "Drones to wait for. Those that a plan names are added."
        )
        self._lockstep = Lockstep(
            declare(self, "real_time_factor", REAL_TIME_FACTOR), expected=names
        )
        self._pause_at_s: float | None = declare_options(self, {"pause_at": _PAUSE_AT})["pause_at"]
        self.add_on_set_parameters_callback(self._on_set)
        self._drones: dict[str, DroneTopics] = {}
        self._routes = RouteInbox(self)
        self._add(names)
        self._time_s = self._sent_at_s = 0.0
        self._clock_topic = self.create_publisher(ClockMessage, "/clock", NEWEST)
        self.create_subscription(
            msg.MissionPlan, "plan", lambda plan: self._add(plan.drones), LATCHED
        )
        self.create_subscription(Bool, "planner/busy", self._on_busy, LATCHED)
        self.create_timer(_POLL_S, self._poll, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _add(self, names: Sequence[str]) -> None:
        for name in names:
            if name not in self._drones:
                self._drones[name] = DroneTopics(
                    self, DroneSpec(name).name, self._dynamics, self._errors, self._on_command
                )
                self._routes.subscribe(name, self._drones[name].on_route)

    def _on_set(self, parameters: Sequence[Parameter]) -> SetParametersResult:
        try:
            for each in parameters:
                if each.name == "pause_at":
                    self._pause_at_s = checked(_PAUSE_AT, each.value, each.name)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _on_busy(self, message: Bool) -> None:
        self._lockstep.planner_is_busy = message.data

    def _on_command(self, name: str) -> None:
        self._lockstep.answered(name)
        self._advance()

    def _poll(self) -> None:
        now_s = time.monotonic()
        if now_s - self._sent_at_s > _REPEAT_S:
            self._sent_at_s = now_s
            for name in list(self._lockstep.awaited):
                if self._drones[name].has_commander:
                    self._drones[name].publish(self._time_s)
                else:
                    self._lockstep.drop(name)
        self._advance()

    def _advance(self) -> None:
        if self._pause_at_s is not None and self._time_s >= self._pause_at_s:
            return
        if (step_s := self._lockstep.step(time.monotonic())) is None:
            return
        self._time_s += step_s
        self._sent_at_s = time.monotonic()
        self._clock_topic.publish(ClockMessage(clock=to_stamp(self._time_s)))
        for drone in self._drones.values():
            if drone.body:
                drone.body.step(step_s)
                drone.publish(self._time_s)


def main(args: Sequence[str] | None = None) -> int:
    return run_node(Simulator, args, make_executor=quick_executor)
