"""The course of a live flight: show the plan, ask before each take-off, report, and recall."""

import logging
import time
from collections.abc import Sequence

from wsn_mission_planner.autopilot.live.back_end import AWAITS_YES
from wsn_mission_planner.bringup.processes import NodeProcesses
from wsn_mission_planner.cli.fly.terminal import Terminal
from wsn_mission_planner.cli.main import BAD_INPUT, INCOMPLETE, INTERRUPTED
from wsn_mission_planner.model import InputError
from wsn_mission_planner.nodes.fly_monitor import FlyMonitor
from wsn_mission_planner.protocol.messages import Phase, Status
from wsn_mission_planner.report.wording import counted, duration_text

_POLL_S = 0.05
_CONTACT_PATIENCE_S = 120.0
# With every drone lost and nobody to type `resume`, a link gets this long to come back.
_LOST_PATIENCE_S = 120.0
# A drone's status may still show the question just after its answer.
_ASK_AGAIN_S = 3.0
_MOST_LISTED = 10

_log = logging.getLogger("wsn_mission_planner")


class Supervisor:
    def __init__(
        self,
        processes: NodeProcesses,
        monitor: FlyMonitor,
        drones: Sequence[str],
        *,
        always_yes: bool,
    ) -> None:
        self._processes, self._monitor, self._drones = processes, monitor, drones
        self._always_yes = always_yes
        self._terminal = Terminal()
        self._question: list[str] = []  # the drones that the open question is about
        self._answered_s = dict.fromkeys(drones, -_ASK_AGAIN_S)
        self._is_agreed = self._is_recalled = False
        self._told: dict[str, str] = {}
        self._ended: set[str] = set()
        self._had_drones_s = time.monotonic()

    def run(self) -> int:
        """Return the exit status once the drones are down, or at a second Ctrl-C."""
        with self._terminal as terminal:
            if self._wait_for_the_nodes():
                self._show_plan()
                while not self._is_over():
                    self._listen()
                    self._tell_news()
                    self._steer()
            return self._sum_up(is_interrupted=bool(terminal.interrupts))

    def _wait_for_the_nodes(self) -> bool:
        monitor, deadline_s = self._monitor, time.monotonic() + _CONTACT_PATIENCE_S
        while not (monitor.is_ready and len(monitor.record.statuses) == len(self._drones)):
            self._listen()
            if self._terminal.interrupts:
                return False
            if monitor.plan is None:  # the first run compiles the search
                deadline_s = time.monotonic() + _CONTACT_PATIENCE_S
            if monitor.planner_error and not monitor.in_the_air:
                raise InputError(monitor.planner_error)
            if time.monotonic() > deadline_s:
                raise RuntimeError(f"a node does not answer: see {self._processes.folder}")
        return True

    def _show_plan(self) -> None:
        plan, progress, say = self._monitor.plan, self._monitor.progress, self._terminal.say
        assert plan is not None
        if self._monitor.is_finished and progress.collected:
            say("The journal's mission is over. For a new one, give another --out.")
            return
        say(
            f"Planned {counted(progress.sensors - progress.collected, 'sensor')} in "
            f"{counted(len(plan.routes), 'sortie')}: {duration_text(plan.makespan_s)}"
        )
        for route in plan.routes:
            say(
                f"  {route.drone}: {counted(len(route.stops), 'stop')}, {route.distance_m:,.0f} m, "
                f"{duration_text(route.duration_s)}"
            )
        for warning in plan.warnings:
            _log.warning("%s", warning)
        if plan.unserved:
            _log.warning("the plan leaves %s unserved", counted(len(plan.unserved), "sensor"))

    def _is_over(self) -> bool:
        monitor, terminal = self._monitor, self._terminal
        lost = set(monitor.progress.lost_drones)
        if terminal.interrupts > 1:
            return True
        if self._is_recalled:
            return not (monitor.is_running or monitor.in_the_air - lost)
        if not lost.issuperset(self._drones) or not terminal.is_closed:
            self._had_drones_s = time.monotonic()
        is_deserted = time.monotonic() - self._had_drones_s > _LOST_PATIENCE_S
        return is_deserted or (monitor.is_finished and not monitor.in_the_air - lost)

    def _steer(self) -> None:
        monitor, terminal = self._monitor, self._terminal
        if terminal.interrupts and not self._is_recalled:
            self._recall("Ctrl-C again leaves them to themselves." * bool(monitor.in_the_air))
        if self._is_recalled:
            monitor.recall()
        elif self._is_agreed and not monitor.is_running:
            monitor.release()
        elif not self._question:
            self._ask()
        terminal.read()
        if terminal.lines:
            self._take_line()
        elif self._question and terminal.is_closed:
            self._recall("Nobody can answer here; --yes takes off without asking.")

    def _ask(self) -> None:
        monitor, now_s = self._monitor, time.monotonic()
        if monitor.is_running:
            self._is_agreed = False  # the release that it stood for has happened
            self._question = [
                name
                for name, status in monitor.record.statuses.items()
                if status.problem.endswith(AWAITS_YES)
                and now_s - self._answered_s[name] > _ASK_AGAIN_S
            ]
        elif not monitor.is_finished:
            self._question = list(self._drones)
        if self._question and self._always_yes:
            self._agree()
        elif self._question:
            who = ", ".join(self._question)
            self._terminal.say(f"Is everyone clear of {who}? Type yes to take off, or no to end.")

    def _take_line(self) -> None:
        terminal = self._terminal
        words = terminal.lines[0].split()
        if words[:1] == ["resume"]:
            for name in words[1:] or ["DRONE"]:
                if name in self._drones:
                    self._monitor.call(name, "resume")
                else:
                    terminal.say(f"Type resume and one of: {', '.join(self._drones)}")
        elif not self._question:
            if not terminal.is_interactive:
                return  # a pipe's answers wait for their questions; a person's early yes is void
        elif terminal.lines[0].lower() in ("y", "yes"):
            self._agree()
        elif terminal.lines[0].lower() in ("n", "no"):
            self._recall("The same command resumes the mission.")
        else:
            terminal.say("Type yes or no.")
        terminal.lines.popleft()

    def _agree(self) -> None:
        for name in self._question:
            self._answered_s[name] = time.monotonic()
            if self._monitor.is_running:
                self._monitor.call(name, "allow_take_off")
        self._is_agreed, self._question = not self._monitor.is_running, []

    def _recall(self, hint: str) -> None:
        self._is_recalled, self._question = True, []
        doing = "Bringing the drones home." if self._monitor.in_the_air else "No drone takes off."
        self._terminal.say(f"{doing} {hint}".strip())

    def _tell_news(self) -> None:
        monitor = self._monitor
        record, progress = monitor.record, monitor.progress
        news = {
            name: f"{name} {_doing(status)}"
            + " (the others take its sensors)" * (name in progress.lost_drones)
            for name, status in record.statuses.items()
        }
        news["/planner"] = monitor.planner_error and f"the planner: {monitor.planner_error}"
        news["/read"] = f"{progress.collected}/{progress.sensors} read" * bool(progress.collected)
        for name, text in news.items():
            if text and text != self._told.get(name):
                self._terminal.say(f"{duration_text(record.elapsed_s)}: {text}")
            self._told[name] = text
        while monitor.refusals:
            self._terminal.say(monitor.refusals.pop(0))

    def _listen(self) -> None:
        """A drone's node that ends is one lost drone. Without the planner nothing can go on."""
        self._monitor.listen(_POLL_S)
        for name, process in self._processes.running.items():
            if name in self._ended or (status := process.poll()) is None:
                continue
            self._ended.add(name)
            last_words = "".join(self._processes.log(name).strip().splitlines()[-1:])
            fault = f"the node {name} has ended: {last_words.split(']: ', 1)[-1]}"
            if name != "planner" and self._monitor.in_the_air:
                _log.warning("%s", fault)
                continue
            self._warn_of_drones_in_the_air()
            raise InputError(fault) if status == BAD_INPUT else RuntimeError(fault)

    def _warn_of_drones_in_the_air(self) -> None:
        for name in sorted(self._monitor.in_the_air):
            _log.warning("%s was last heard in the air, and gets no more commands: watch it", name)

    def _sum_up(self, *, is_interrupted: bool) -> int:
        progress, record = self._monitor.progress, self._monitor.record
        flown = f" in {duration_text(record.makespan_s)}" if record.has_started else ""
        self._terminal.say(
            f"Read {progress.collected:,} of {counted(progress.sensors, 'sensor')}{flown}."
        )
        for each in progress.given_up[:_MOST_LISTED]:
            _log.warning("%s was not read: %s", each.id, each.reason)
        self._warn_of_drones_in_the_air()
        if is_interrupted:
            return INTERRUPTED
        return INCOMPLETE if progress.collected < progress.sensors else 0


def _doing(status: Status) -> str:
    phase = "cruising" if status.phase is Phase.READING else status.phase.name.lower()
    return f"{phase}: {status.problem}" if status.problem else phase
