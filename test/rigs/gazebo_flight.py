"""Fly `gazebo.launch.py` or the demo in the real Gazebo, and record it from ROS as a user could."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import rclpy
from ament_index_python.packages import get_packages_with_prefixes
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions
from rosgraph_msgs.msg import Clock

from test.rigs.tracks import AIRBORNE_M
from wsn_mission_planner import msg
from wsn_mission_planner.bringup.node_specs import PACKAGE
from wsn_mission_planner.bringup.processes import NodeProcesses
from wsn_mission_planner.model import Sensor
from wsn_mission_planner.msg import Collection, MissionPlan, MissionProgress
from wsn_mission_planner.nodes.common.qos import EVERY, LATCHED, NEWEST

PATIENCE_S = 900  # only spent by a flight that fails


def what_is_missing() -> str | None:
    """Return why the launch file cannot be flown here, or None if it can."""
    packages = get_packages_with_prefixes() if os.environ.get("AMENT_PREFIX_PATH") else {}
    missing = [tool for tool in ("ros2", "gz") if not shutil.which(tool)]
    missing += [name for name in (PACKAGE, "ros_gz_sim", "ros_gz_bridge") if name not in packages]
    return f"needs Gazebo Harmonic on ROS 2; missing: {', '.join(missing)}" if missing else None


class Flight:
    """A running launch or demo, and all that has been heard from it."""

    def __init__(self, processes: NodeProcesses, node: Any, executor: Any) -> None:
        self.processes, self.node, self._executor = processes, node, executor
        self.launch = processes.running["launch"]
        self.odometry_topic = "odom"  # `true_odom` for drones that drift: set it before listening
        self.plans: list[MissionPlan] = []
        self.readings: list[Collection] = []
        self.progress: list[MissionProgress] = []
        self._samples: dict[str, list[tuple[float, ...]]] = {}
        node.create_subscription(MissionPlan, "plan", self._hear_plan, LATCHED)
        node.create_subscription(Collection, "collected", self.readings.append, EVERY)
        node.create_subscription(MissionProgress, "progress", self.progress.append, LATCHED)

    @property
    def tracks(self) -> dict[str, np.ndarray]:
        """For each drone, rows of simulated time, x, y, z and wall-clock time."""
        return {drone: np.array(samples) for drone, samples in self._samples.items()}

    def latest(self, drone: str) -> tuple[float, ...]:
        """Return the last row of a drone's track, or zeros before the first."""
        return (self._samples.get(drone) or [(0.0,) * 5])[-1]

    def is_airborne(self) -> bool:
        """Whether any drone is off the ground."""
        return any(rows[-1][3] - rows[0][3] > AIRBORNE_M for rows in self._samples.values() if rows)

    def wait_for(self, condition: Callable[[], Any], what: str) -> None:
        """Listen until the condition holds."""
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            if self.launch.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"no {what}:\n{self.processes.log('launch')[-4000:]}")
            self._executor.spin_once(timeout_sec=0.1)

    def let_pass(self, simulated_s: float) -> None:
        """Listen for a time on Gazebo's clock."""
        drone = self.plans[0].drones[0]
        until_s = self.latest(drone)[0] + simulated_s
        self.wait_for(lambda: self.latest(drone)[0] >= until_s, "odometry")

    def wait_for_the_end(self) -> None:
        """Listen until the planner calls the mission finished, and the drones have settled."""
        finished = MissionProgress.FINISHED
        self.wait_for(lambda: self.progress and self.progress[-1].state == finished, "finish")
        # On a busy machine the recording lags, so ask the clock how far it has to catch up.
        clocks: list[Clock] = []
        listening = self.node.create_subscription(Clock, "/clock", clocks.append, NEWEST)
        self.wait_for(lambda: clocks, "clock")
        self.node.destroy_subscription(listening)
        until_s = clocks[0].clock.sec + 2
        self.wait_for(lambda: min(self.latest(d)[0] for d in self._samples) >= until_s, "odometry")

    def wait_for_exit(self) -> int:
        """Listen until the demo has ended, and return its exit status."""
        deadline = time.monotonic() + PATIENCE_S
        while self.launch.poll() is None and time.monotonic() < deadline:
            self._executor.spin_once(timeout_sec=0.1)
        return self.launch.wait(0)

    def processes_alive(self) -> dict[int, str]:
        """Return the command line of every process that the launch started, by its id."""
        alive = {}
        for folder in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if os.getsid(int(folder.name)) == self.launch.pid:
                    alive[int(folder.name)] = (folder / "cmdline").read_text().replace("\0", " ")
        return {pid: command for pid, command in alive.items() if command}

    def interrupt(self) -> None:
        """Send SIGINT to the launch alone, which is harder on it than a terminal's Ctrl-C."""
        self.launch.send_signal(signal.SIGINT)
        self.launch.wait(60)

    def _hear_plan(self, plan: MissionPlan) -> None:
        self.plans.append(plan)
        for drone in set(plan.drones) - self._samples.keys():
            self._record(drone)

    def _record(self, drone: str) -> None:
        samples = self._samples[drone] = []

        def hear(odometry: Odometry) -> None:
            stamp, at = odometry.header.stamp, odometry.pose.pose.position
            samples.append((stamp.sec + stamp.nanosec / 1e9, at.x, at.y, at.z, time.monotonic()))

        self.node.create_subscription(Odometry, f"{drone}/{self.odometry_topic}", hear, EVERY)


@contextlib.contextmanager
def launched(folder: Path, **arguments: Any) -> Iterator[Flight]:
    """Launch with no window, on loopback, in a ROS domain and a Gazebo partition of its own."""
    given = [f"{name}:={value}" for name, value in {"gui": "false", **arguments}.items()]
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:  # as in a script's background job
        signal.signal(signal.SIGINT, signal.default_int_handler)  # or the launch would inherit it
    with NodeProcesses(folder) as processes:
        processes.environment |= {"GZ_IP": "127.0.0.1", "GZ_PARTITION": uuid.uuid4().hex}
        processes.run("launch", ["ros2", "launch", PACKAGE, "gazebo.launch.py", *given])
        with _recorded(processes, processes.domain_id, arguments.get("namespace")) as flight:
            yield flight


@contextlib.contextmanager
def demo(folder: Path, *arguments: Any) -> Iterator[Flight]:
    """Run `wsn-mission demo --gazebo --json` with no window. Its result goes to `result.json`."""
    command = [sys.executable, "-m", f"{PACKAGE}.cli", "demo", "--gazebo", "--no-gui", "--json"]
    with NodeProcesses(folder) as processes, (folder / "result.json").open("w") as result:
        started = processes.run("launch", [*command, *map(str, arguments)], stdout=result)
        while not (domain := re.search(r"ROS domain (\d+)\n", processes.log("launch"))):
            with contextlib.suppress(subprocess.TimeoutExpired):
                started.wait(0.1)
                raise RuntimeError(f"the demo did not start:\n{processes.log('launch')}")
        with _recorded(processes, int(domain[1]), None) as flight:
            yield flight


@contextlib.contextmanager
def _recorded(processes: NodeProcesses, domain_id: int, namespace: str | None) -> Iterator[Flight]:
    context = rclpy.Context()
    rclpy.init(
        args=["--ros-args", "--disable-external-lib-logs"],
        context=context,
        domain_id=domain_id,
        signal_handler_options=SignalHandlerOptions.NO,
    )
    node = rclpy.create_node("recorder", namespace=namespace, context=context)
    executor = SingleThreadedExecutor(context=context)
    executor.add_node(node)
    flight = Flight(processes, node, executor)
    try:
        yield flight
    finally:
        with contextlib.suppress(subprocess.TimeoutExpired):
            flight.interrupt()
        executor.shutdown()
        node.destroy_node()
        context.shutdown()
        for pid in flight.processes_alive():
            os.kill(pid, signal.SIGKILL)


def announce(flight: Flight, sensor: Sensor) -> None:
    """Add a sensor, and wait for the plan that has it."""
    update = msg.Sensor(id=sensor.id)
    update.position.x, update.position.y = sensor.x, sensor.y
    updates = flight.node.create_publisher(msg.Sensor, "sensor_updates", 1)
    flight.wait_for(updates.get_subscription_count, "planner")
    flight.let_pass(1)
    updates.publish(update)
    flight.wait_for(lambda: any(sensor.id in s.sensors for s in flight.plans[-1].stops), "replan")
