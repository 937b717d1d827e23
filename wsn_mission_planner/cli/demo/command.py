"""`wsn-mission demo`: the ROS nodes fly a mission, as real processes on this machine alone."""

import json
import logging
import signal
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from wsn_mission_planner.bringup.node_specs import NodeSpec, mission_nodes
from wsn_mission_planner.bringup.processes import NodeProcesses
from wsn_mission_planner.cli.demo.display import Display
from wsn_mission_planner.cli.demo.faults import Faults, read_faults
from wsn_mission_planner.cli.demo.gazebo import GazeboFlight, gazebo_flags, keep_window_open
from wsn_mission_planner.cli.flight_report import FILES, write_flight_report
from wsn_mission_planner.cli.main import INCOMPLETE
from wsn_mission_planner.cli.options import config_options, option_flags
from wsn_mission_planner.formats.atomic import check_writable
from wsn_mission_planner.formats.config import Config
from wsn_mission_planner.formats.fields import load_field
from wsn_mission_planner.model import InputError
from wsn_mission_planner.protocol.flight_record import FlightRecord
from wsn_mission_planner.report.wording import counted, duration_text
from wsn_mission_planner.simulation.conditions import Conditions
from wsn_mission_planner.simulation.errors import Errors
from wsn_mission_planner.simulation.lockstep import REAL_TIME_FACTOR
from wsn_mission_planner.simulation.multicopter import Dynamics
from wsn_mission_planner.support.resources import resource_path

MAX_DRONES = 50  # each is a process
_MOST_LISTED = 10

_log = logging.getLogger("wsn_mission_planner")


@click.command()
@click.argument(
    "field_file", metavar="[FIELD]", required=False, type=click.Path(path_type=Path, readable=False)
)
@click.option("--json", "as_json", is_flag=True, help="Print what was collected as JSON.")
@click.option(
    "--out",
    type=click.Path(path_type=Path, readable=False),
    metavar="DIR",
    help=f"After the flight, write {FILES} to this folder.",
)
@click.option(
    "--real-time-factor",
    metavar="NUMBER",
    help=f"{REAL_TIME_FACTOR.description} [default: 0; in Gazebo, 1]",
)
@gazebo_flags
@click.option(
    "--fail",
    multiple=True,
    metavar="DRONE@SECONDS",
    help="Silence and stop a drone, that long after the first take-off.",
)
@click.option(
    "--add-sensor",
    multiple=True,
    metavar="ID:X,Y@SECONDS",
    help="Add a sensor in flight; LAT,LON for a geographic field.",
)
@click.option("--silent-sensor", multiple=True, metavar="ID", help="This sensor never answers.")
@option_flags(Conditions)
@option_flags(Dynamics, "drain_factor")
@config_options
def command(
    field_file: Path | None,
    as_json: bool,
    out: Path | None,
    real_time_factor: str | None,
    gazebo: GazeboFlight | None,
    realistic: bool | None,
    drift: float | None,
    actual_wind: tuple[float, float] | None,
    drain_factor: float | None,
    config: Config,
    **fault_flags: Sequence[str],
) -> int:
    """Fly the mission for FIELD, or for the bundled example, in our simulator or in Gazebo.

    The nodes run on loopback, in a ROS domain of their own. Each fault may be given several times.
    The exit status is 0, or 2 for bad input, or 3 if some sensors were not collected.
    """
    field_file = field_file or resource_path("example_field.csv")
    factor = None
    if real_time_factor is not None:
        factor = REAL_TIME_FACTOR.checked(real_time_factor, "--real-time-factor")
    field, _ = loaded = load_field(field_file, config.field_options, config.settings)
    if out is not None:
        check_writable(out)
    conditions = Conditions(realistic=bool(realistic), drift=drift, actual_wind=actual_wind)
    errors = conditions.errors(config.settings.wind)
    stack = click.get_current_context().with_resource(ExitStack())
    stack.enter_context(_signals_as_interrupts())
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="wsn-mission-")))
    if gazebo is None:
        nodes = mission_nodes(field_file, config, real_time_factor=factor or 0, loaded=loaded)
    elif drain_factor is None:
        nodes = gazebo.prepare(field_file, config, folder, factor, errors, loaded)
    else:
        raise InputError("--drain-factor needs the built-in simulator: Gazebo has no batteries")
    drones = [node.parameters["drone"] for node in nodes if node.executable == "collector"]
    if len(drones) > MAX_DRONES:
        raise InputError(f"the demo flies at most {MAX_DRONES} drones, not {len(drones)}")
    faults = read_faults(field, drones, **fault_flags)
    ids = [sensor.id for sensor in field.sensors] + [sensor.id for _, sensor in faults.additions]

    simulated = {} if errors == Errors() else asdict(errors)
    simulated |= {} if drain_factor is None else {"drain_factor": drain_factor}
    journal = out and folder / "journal.sqlite"
    nodes = _for_a_demo(nodes, faults, simulated, journal)
    processes = stack.enter_context(NodeProcesses(folder))
    if gazebo:
        gazebo.start(processes)
    record, planned_s, reasons = _fly(processes, nodes, config.path, drones, faults, len(ids))

    read = {reading.sensor_id for reading in record.readings}
    uncollected = [name for name in ids if name not in read]
    if as_json:
        click.echo(json.dumps(_result(record, planned_s, uncollected), indent=1))
    else:
        click.echo(
            f"Read {len(read):,} of {counted(len(ids), 'sensor')} in "
            f"{duration_text(record.makespan_s)}; the plan was {duration_text(planned_s)}."
        )
    for name in uncollected[:_MOST_LISTED]:
        _log.warning("%s was not collected: %s", name, reasons.get(name, "no drone was left"))
    if len(uncollected) > _MOST_LISTED:
        _log.warning("nor were %d more, which --json lists", len(uncollected) - _MOST_LISTED)
    if out and journal:
        write_flight_report(out, journal, record)
    keep_window_open(processes)
    return INCOMPLETE if uncollected else 0


def _for_a_demo(
    nodes: list[NodeSpec], faults: Faults, simulated: dict[str, Any], journal: Path | None
) -> list[NodeSpec]:
    # Whatever the parameter file says, a real mission's journal and radio are left alone.
    changes: dict[str, dict[str, Any]] = {
        "planner": {"auto_start": False, "journal": str(journal or "")},
        "simulator": simulated,
        "gazebo_drift": {},
        "field_publisher": {"use_sim_time": False},  # it has no use for a racing /clock
        "collector": {"radio": ""} | ({"silent_sensors": faults.silent} if faults.silent else {}),
    }
    changes |= {node.executable: {} for node in nodes if node.executable not in changes}
    # On loopback, DDS seeks only the first few participants: let those be the ones that all need.
    return [
        node.with_parameters(**parameters)
        for executable, parameters in changes.items()
        for node in nodes
        if node.executable == executable
    ]


def _fly(
    processes: NodeProcesses,
    nodes: list[NodeSpec],
    params_file: Path | None,
    drones: list[str],
    faults: Faults,
    sensors: int,
) -> tuple[FlightRecord, float, dict[str, str]]:
    """Return what was flown, the planned makespan, and why sensors were given up."""
    try:
        from wsn_mission_planner.cli.demo.flight import DemoFlight
        from wsn_mission_planner.nodes.demo_monitor import monitor
    except ImportError as error:
        raise InputError(f"the demo needs ROS 2 and this package's messages: {error}") from None
    with ExitStack() as stack:
        display = stack.enter_context(Display(drones))
        display.say(f"Starting {len(nodes)} nodes in ROS domain {processes.domain_id}")
        for node in nodes:
            processes.start(node, params_file=params_file)
        watcher = stack.enter_context(monitor(drones, processes.environment))
        flight = DemoFlight(processes, watcher, display, drones, faults)
        flight.start()
        flight.fly(sensors)
    assert watcher.first_plan is not None
    reasons = {each.id: each.reason for each in watcher.progress.given_up}
    return watcher.record, watcher.first_plan.makespan_s, reasons


def _result(record: FlightRecord, planned_s: float, uncollected: list[str]) -> dict[str, Any]:
    return {
        "planned_makespan_s": planned_s,
        "flown_makespan_s": round(record.makespan_s, 3),
        "collected": [
            {
                "sensor": reading.sensor_id,
                "drone": reading.drone,
                "time_s": round(record.since_start_s(reading.time_s), 3),
            }
            for reading in sorted(record.readings, key=lambda reading: reading.time_s)
        ],
        "uncollected": uncollected,
    }


@contextmanager
def _signals_as_interrupts() -> Iterator[None]:
    """Have SIGTERM and SIGHUP tidy up as Ctrl-C does, also where a shell has SIGINT ignored."""
    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    before = {number: signal.signal(number, signal.default_int_handler) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
