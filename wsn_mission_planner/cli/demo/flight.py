"""The course of a demo: wait for the nodes, let the drones leave together, cause the faults."""

import logging
import time
from collections.abc import Callable, Sequence

from wsn_mission_planner.bringup.node_specs import collector_node
from wsn_mission_planner.bringup.processes import NodeProcesses
from wsn_mission_planner.cli.demo.display import Display
from wsn_mission_planner.cli.demo.faults import Faults
from wsn_mission_planner.cli.demo.gazebo import WINDOW
from wsn_mission_planner.cli.main import BAD_INPUT
from wsn_mission_planner.model import InputError
from wsn_mission_planner.nodes.demo_monitor import DemoMonitor
from wsn_mission_planner.nodes.gazebo_view import listen_to_view
from wsn_mission_planner.protocol.messages import STATUS_PERIOD_S
from wsn_mission_planner.report.wording import counted, duration_text

_POLL_S = 0.1
_ROUNDING_S = 0.001
_SLOW_PLAN_S = 15.0
_CONTACT_PATIENCE_S = _WINDOW_PATIENCE_S = 120.0

_log = logging.getLogger("wsn_mission_planner")


class DemoFlight:
    def __init__(
        self,
        processes: NodeProcesses,
        monitor: DemoMonitor,
        display: Display,
        drones: Sequence[str],
        faults: Faults,
    ) -> None:
        self._processes, self._monitor, self._display = processes, monitor, display
        self._drones = drones
        self._failures, self._additions = list(faults.failures), list(faults.additions)
        self._pause_at_s: float | None = None
        self._check_due_s = 0.0
        self._can_pause = "simulator" in processes.running  # Gazebo's clock waits for nobody

    def start(self) -> None:
        """Wait for the plan and for every drone, then release them."""
        monitor = self._monitor
        if not self._wait(lambda: monitor.first_plan, _SLOW_PLAN_S):
            self._display.say("Still planning. The first run also compiles the search.")
            self._wait(lambda: monitor.first_plan)
        plan = monitor.first_plan
        assert plan is not None
        self._display.say(
            f"Planned {counted(len(plan.stops), 'stop')} in {counted(len(plan.routes), 'sortie')}: "
            f"{duration_text(plan.makespan_s)}"
        )
        for warning in plan.warnings:
            _log.warning("%s", warning)

        if WINDOW in self._processes.running:
            self._wait_for_the_window()

        def is_released() -> bool:
            all_heard = len(monitor.record.statuses) == len(self._drones)
            # With the clock paused, no drone gets a head start from hearing its route first.
            return all_heard and self._pause_at(0.0) and monitor.release()

        if not self._wait(is_released, _CONTACT_PATIENCE_S):
            raise RuntimeError("the nodes do not hear each other: is UDP on loopback blocked?")

    def fly(self, sensors: int) -> None:
        """Return when the planner has finished with all `sensors`, or no drone is left."""
        monitor, record, display = self._monitor, self._monitor.record, self._display
        failures, additions = self._failures, self._additions
        while len(display.failed) < len(self._drones) and not self._is_over(sensors):
            self._listen()
            display.show(record)
            while failures and record.has_started and record.elapsed_s >= failures[0][0]:
                self._fail(failures.pop(0)[1])
            # With nothing to fly at first, there is no take-off to count from.
            idle = monitor.is_finished and not record.has_started
            while additions and (idle or record.elapsed_s >= additions[0][0]):
                monitor.add(sensor := additions.pop(0)[1])
                display.say(f"{duration_text(record.elapsed_s)}: added the sensor {sensor.id}")
            self._pause_at_next_fault()
        display.show(record, even_if_not_due=True)
        for time_s, drone in failures:
            _log.warning("the mission was over before %s was to fail, at %g s", drone, time_s)

    def _pause_at_next_fault(self) -> None:
        """Have the clock wait for this process, however slow it is."""
        record = self._monitor.record
        due_s = min(
            (each[0][0] for each in (self._failures, self._additions) if each), default=None
        )
        if due_s is None:
            self._pause_at_s = None
        elif record.has_started:
            self._pause_at_s = round(due_s - record.since_start_s(0.0) + _ROUNDING_S, 6)
        elif self._pause_at_s is None or record.now_s >= self._pause_at_s - _ROUNDING_S:
            # The take-off is still to come, so the fault is at least this far off.
            self._pause_at_s = record.now_s + max(due_s, STATUS_PERIOD_S)
        self._pause_at(self._pause_at_s)

    def _pause_at(self, time_s: float | None) -> bool:
        return not self._can_pause or self._monitor.pause_at.set(time_s)

    def _wait_for_the_window(self) -> None:
        """Hold the drones until the plan is on the screen, so that the take-off is seen."""
        answers = listen_to_view(self._monitor)
        if not (self._wait(lambda: answers, _WINDOW_PATIENCE_S) and answers[0]):
            why = self._last_words("gazebo_view") or "the window does not answer"
            _log.warning("flying with nothing drawn in Gazebo's window: %s", why)

    def _is_over(self, sensors: int) -> bool:
        """The planner may hear a drone's last reading and landing before this process does."""
        progress, record = self._monitor.progress, self._monitor.record
        working = record.flying - self._display.failed - set(progress.lost_drones)
        heard_all = len(record.readings) >= progress.collected and not working
        return self._monitor.is_finished and progress.sensors == sensors and heard_all

    def _fail(self, drone: str) -> None:
        self._display.say(f"{duration_text(self._monitor.record.elapsed_s)}: {drone} fails")
        self._display.failed.add(drone)
        self._processes.stop(collector_node(drone).name)

    def _wait(self, condition: Callable[[], object], timeout_s: float = float("inf")) -> bool:
        deadline_s = time.monotonic() + timeout_s
        while not condition():
            if time.monotonic() > deadline_s:
                return False
            self._listen()
        return True

    def _listen(self) -> None:
        self._monitor.listen(_POLL_S)
        if error := self._monitor.planner_error:
            raise (
                RuntimeError(error) if error.startswith("the solver failed") else InputError(error)
            )
        if time.monotonic() >= self._check_due_s:
            self._check_due_s = time.monotonic() + _POLL_S
            self._check_processes()

    def _check_processes(self) -> None:
        for name, process in self._processes.running.items():
            if (status := process.poll()) is not None:
                last_words = self._last_words(name)
                if name == WINDOW and status == 0:
                    raise KeyboardInterrupt  # the user has closed it
                if name == WINDOW:
                    raise InputError(f"Gazebo's window failed ({last_words}): try --no-gui")
                if status == BAD_INPUT:
                    raise InputError(f"{name}: {last_words.split(']: ', 1)[-1]}")
                raise RuntimeError(f"the node {name} ended with status {status}: {last_words}")

    def _last_words(self, name: str) -> str:
        return "".join(self._processes.log(name).strip().splitlines()[-1:])
