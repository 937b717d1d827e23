"""`wsn-mission fly`: the ROS nodes fly a mission on real autopilots."""

from collections.abc import Sequence
from pathlib import Path

import click

from wsn_mission_planner.bringup.processes import NodeProcesses
from wsn_mission_planner.cli.flight_report import write_flight_report
from wsn_mission_planner.cli.options import config_options
from wsn_mission_planner.cli.upload import signing_key_option
from wsn_mission_planner.formats.config import Config
from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.values import as_number
from wsn_mission_planner.support.extras import needs_extra

# A drone that waits for a person's yes makes no progress, and should keep its sensors.
_PROGRESS_TIMEOUT_S = 900.0
_PATH = click.Path(path_type=Path, readable=False)


@click.command()
@click.argument("field_file", metavar="FIELD", type=_PATH)
@click.option(
    "--link",
    "links",
    multiple=True,
    required=True,
    metavar="DRONE=ADDRESS[@ID]",
    help="One for each drone: udpin:HOST:PORT, udpout:HOST:PORT, tcp:HOST:PORT or DEVICE[,BAUD], "
    "and the system id if several share the link.",
)
@click.option("--yes", is_flag=True, help="Take off without asking, for later sorties too.")
@click.option(
    "--out",
    type=_PATH,
    metavar="DIR",
    help="Folder for the journal, the logs and the report. A journal there is resumed. "
    "[default: FIELD_flight]",
)
@click.option("--fence", is_flag=True, help="Replace each vehicle's geofence with the zones.")
@signing_key_option
@click.option(
    "--timeout",
    default=60.0,
    metavar="SECONDS",
    help="Wait for each vehicle to be heard, and to be ready. [default: 60]",
)
@config_options
def command(
    field_file: Path,
    links: Sequence[str],
    yes: bool,
    out: Path | None,
    fence: bool,
    signing_key: Path | None,
    timeout: float,
    config: Config,
) -> int:
    """Fly the mission for FIELD on ArduCopter or PX4, from where the drones stand.

    It shows the plan and the checks, and waits for a yes before each take-off. Ctrl-C brings the
    drones home. After a pilot or a failsafe has taken a drone, type `resume DRONE` to give it back.
    The exit status is 0, or 2 for bad input or a failed check, or 3 if sensors were left unread.
    """
    with needs_extra("mavlink", "flying an autopilot"):
        from wsn_mission_planner.autopilot.link import VehicleError
        from wsn_mission_planner.autopilot.preflight.fleet import find_fleet
        from wsn_mission_planner.autopilot.preflight.survey import named_links
        from wsn_mission_planner.autopilot.signing import read_key
        from wsn_mission_planner.bringup.autopilot_nodes import autopilot_nodes
    try:
        from wsn_mission_planner.cli.fly.supervisor import Supervisor
        from wsn_mission_planner.nodes.demo_monitor import monitor_of_kind
        from wsn_mission_planner.nodes.fly_monitor import FlyMonitor
    except ImportError as error:
        raise InputError(f"flying needs ROS 2 and this package's messages: {error}") from None

    named, timeout_s = named_links(links), as_number(timeout, "--timeout", minimum=0.1)
    key = read_key(signing_key) if signing_key else None
    drones = [link.drone for link in named]
    out = (out or Path(f"{field_file.stem}_flight")).absolute()
    journal = out / "journal.sqlite"
    click.echo(f"Looking for {', '.join(drones)}")
    try:
        fleet = find_fleet(
            field_file, config, named, key=key, timeout_s=timeout_s, fence=fence, journal=journal
        )
    except VehicleError as error:
        raise click.ClickException(str(error)) from error
    click.echo("\n".join(check.line for check in fleet.checks))
    fleet.refuse_if_unfit()

    (out / "logs").mkdir(parents=True, exist_ok=True)
    click.echo(f"{'Resuming' if fleet.resumes else 'Keeping'} the journal {journal}")
    planner, *others = autopilot_nodes(field_file, fleet, key_file=signing_key, ask=True)
    planner = planner.with_parameters(journal=str(journal), progress_timeout=_PROGRESS_TIMEOUT_S)
    with NodeProcesses(out / "logs") as processes:
        click.echo(f"Starting the nodes in ROS domain {processes.domain_id}")
        for node in (planner, *others):
            processes.start(node, params_file=config.path)
        with monitor_of_kind(FlyMonitor, drones, processes.environment) as watcher:
            try:
                return Supervisor(processes, watcher, drones, always_yes=yes).run()
            finally:
                if watcher.record.has_started:
                    write_flight_report(out, journal, watcher.record)
