"""A real planner process, and a client that times it from outside over DDS."""

import itertools
import os
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from wsn_mission_planner.bringup.node_specs import NodeSpec, drone_names
from wsn_mission_planner.bringup.processes import NodeProcesses
from wsn_mission_planner.model import Field, Sensor, Settings

_PATIENCE_S = 600.0
_REST_S = 1.0


def time_updates(
    field: Field, updates: Sequence[Sensor], **settings: object
) -> tuple[float, list[float], float]:
    """Return the delay of the first paths, of those after each update, and the longest silence.

    Run it in a process of its own: DDS reads its domain from the environment.
    """
    with tempfile.TemporaryDirectory() as folder, NodeProcesses(Path(folder)) as processes:
        os.environ.clear()
        os.environ.update(processes.environment)
        processes.start(
            NodeSpec("planner", "planner", {"journal": f"{folder}/journal.sqlite", **settings})
        )
        return _measure(field, updates)


def _measure(field: Field, updates: Sequence[Sensor]) -> tuple[float, list[float], float]:
    import rclpy
    from diagnostic_msgs.msg import DiagnosticArray
    from nav_msgs.msg import Path as PathMessage

    from wsn_mission_planner import msg
    from wsn_mission_planner.nodes.common.qos import EVERY, LATCHED
    from wsn_mission_planner.nodes.conversions.field_messages import field_to_message
    from wsn_mission_planner.nodes.conversions.stamps import to_header, to_point

    rclpy.init(args=[])
    node = rclpy.create_node("stopwatch")

    def arrivals(kind: type, topic: str, qos: object) -> list[float]:
        times: list[float] = []
        node.create_subscription(
            kind, topic, lambda _: times.append(time.monotonic()), qos, raw=True
        )
        return times

    def spin_until(condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + _PATIENCE_S
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError("the planner does not answer")
            rclpy.spin_once(node, timeout_sec=0.05)

    def delay_s(publisher: "rclpy.publisher.Publisher", message: object) -> float:
        rested = time.monotonic() + _REST_S
        spin_until(lambda: publisher.get_subscription_count() and time.monotonic() > rested)
        sent = time.monotonic()
        publisher.publish(message)
        spin_until(lambda: all(times and times[-1] > sent for times in paths))
        return max(times[-1] for times in paths) - sent

    paths = [arrivals(PathMessage, f"{name}/path", LATCHED) for name in drone_names(Settings())]
    reports = arrivals(DiagnosticArray, "/diagnostics", EVERY)
    whole = node.create_publisher(msg.SensorArray, "sensors", LATCHED)
    single = node.create_publisher(msg.Sensor, "sensor_updates", LATCHED)
    first_s = delay_s(whole, field_to_message(field, to_header(0)))
    del reports[:-1]
    delays_s = [
        delay_s(single, msg.Sensor(id=each.id, position=to_point(each.x, each.y)))
        for each in updates
    ]
    silence_s = max(b - a for a, b in itertools.pairwise([*reports, time.monotonic()]))
    node.destroy_node()
    rclpy.shutdown()
    return first_s, delays_s, silence_s
