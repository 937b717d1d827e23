"""A client of a planner process, for tests with the fixture `graph`."""

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Point
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

from wsn_mission_planner.msg import MissionPlan, Sensor, SensorArray
from wsn_mission_planner.nodes.common.qos import LATCHED
from wsn_mission_planner.srv import PlanMission

CORNERS = {"a": (0, 0), "b": (600, 0), "c": (600, 400), "d": (0, 400)}


def sensor(name, x, y, **more):
    return Sensor(id=name, position=Point(x=float(x), y=float(y)), **more)


def array(places=CORNERS, **more):
    return SensorArray(sensors=[sensor(name, *place) for name, place in places.items()], **more)


def planned(plan):
    return sorted(name for stop in plan.stops for name in stop.sensors)


class Client:
    def __init__(self, graph, **parameters):
        self.graph = graph
        self.process = graph.start("planner", effort=0.02, **parameters)
        self.plans = graph.listen(MissionPlan, "plan", LATCHED)
        self.diagnostics = graph.listen(DiagnosticArray, "/diagnostics")
        self._publishers = {}

    def publish(self, topic, message, qos=LATCHED):
        if topic not in self._publishers:
            self._publishers[topic] = self.graph.node.create_publisher(type(message), topic, qos)
        self._publishers[topic].publish(message)

    def plan_where(self, condition):
        self.graph.wait_for(lambda: self.plans and condition(self.plans[-1]), "the plan")
        return self.plans[-1]

    def plan_of(self, *names):
        return self.plan_where(lambda plan: planned(plan) == sorted(names))

    def ask(self, **request):
        return self.graph.call(PlanMission, "planner/plan_mission", PlanMission.Request(**request))

    def set(self, name, value, node="planner"):
        request = SetParameters.Request(
            parameters=[Parameter(name, value=value).to_parameter_msg()]
        )
        return self.graph.call(SetParameters, f"{node}/set_parameters", request).results[0]

    def latest(self, kind, topic, condition=lambda _: True):
        heard = self.graph.listen(kind, topic, LATCHED)
        self.graph.wait_for(lambda: heard and condition(heard[-1]), topic)
        return heard[-1]

    def wait_for_health(self, level, words="", node="planner"):
        def says():
            ours = [d.status[0] for d in self.diagnostics if d.status[0].name == f"/{node}"]
            return ours and ours[-1].level == level and words in ours[-1].message

        self.graph.wait_for(says, f"diagnostics with {words!r}")
