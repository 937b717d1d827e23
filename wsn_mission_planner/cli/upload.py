"""`wsn-mission upload`: one sortie onto an autopilot."""

import contextlib
import logging
from pathlib import Path

import click

from wsn_mission_planner.cli.saved_plan import origin_option, plan_argument
from wsn_mission_planner.formats.exports.cautions import cautions
from wsn_mission_planner.formats.exports.fence import check_can_be_flown
from wsn_mission_planner.formats.exports.flight_time import (
    AUTOPILOT_NAMES,
    flight_time,
    time_cautions,
)
from wsn_mission_planner.formats.exports.georeference import with_origin
from wsn_mission_planner.formats.exports.mission import mission_of
from wsn_mission_planner.formats.exports.named_sortie import NamedSortie, sorties_of
from wsn_mission_planner.formats.plan_file import read_plan
from wsn_mission_planner.model import InputError, Plan, Point
from wsn_mission_planner.model.values import as_number
from wsn_mission_planner.report.relief import level_text
from wsn_mission_planner.report.wording import counted, duration_text
from wsn_mission_planner.support.extras import needs_extra

_log = logging.getLogger("wsn_mission_planner")

signing_key_option = click.option(
    "--signing-key",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="Sign with this MAVLink 2 key, and hear only what is signed with it.",
)


@click.command()
@plan_argument
@click.option(
    "--to",
    "address",
    required=True,
    metavar="ADDRESS",
    help="udpin:HOST:PORT, udpout:HOST:PORT, tcp:HOST:PORT, or a serial port as DEVICE[,BAUD].",
)
@click.option("--drone", metavar="NAME", help="Whose sortie to send, if several drones fly.")
@click.option("--sortie", "number", type=int, metavar="N", help="Which one, if it flies several.")
@origin_option
@click.option("--fence", is_flag=True, help="Also replace the vehicle's geofence with the zones.")
@click.option(
    "--system",
    type=click.IntRange(1, 254),
    metavar="ID",
    help="MAVLink system id of the vehicle, if several share the link.",
)
@click.option(
    "--ignore-battery",
    is_flag=True,
    help="Send it even if it outlasts the battery on this vehicle.",
)
@signing_key_option
@click.option(
    "--timeout", default=10.0, metavar="SECONDS", help="Wait for a heartbeat. [default: 10]"
)
def command(
    plan: Path,
    address: str,
    drone: str | None,
    number: int | None,
    origin: Point | None,
    fence: bool,
    system: int | None,
    ignore_battery: bool,
    signing_key: Path | None,
    timeout: float,
) -> None:
    """Send one sortie of PLAN to a disarmed vehicle, read it back and compare it.

    The vehicle is never armed or started.
    """
    with needs_extra("mavlink", "uploading a mission"):
        from wsn_mission_planner.autopilot.link import Link, VehicleError
        from wsn_mission_planner.autopilot.signing import read_key
        from wsn_mission_planner.autopilot.upload import find_disarmed, upload

    timeout_s = as_number(timeout, "--timeout", minimum=0.1)
    placed = with_origin(read_plan(plan), origin)
    sortie = _chosen(placed, drone, number)
    mission = mission_of(placed, sortie)
    if fence:
        check_can_be_flown(bool(mission.fence), sortie.drone.name, placed.settings.clearance)
    key = read_key(signing_key) if signing_key else None
    for caution in cautions(placed, [mission]):
        _log.warning(caution)
    if mission.fence and not fence:
        _log.warning("the vehicle's geofence is left as it is; --fence replaces it with the zones")
    try:
        with contextlib.closing(Link(address, system, key)) as link:
            firmware = link.run(find_disarmed(link, timeout_s))
            duration_s = _duration_s(sortie, firmware.name if firmware else None, ignore_battery)
            held = link.run(upload(link, mission, fence=fence))
    except VehicleError as error:
        raise click.ClickException(f"{address}: {error}") from error
    height = level_text(placed, sortie.drone, (sortie.route,))
    click.echo(
        f"System {held.system} holds {sortie.name}, read back "
        f"and compared: {counted(len(sortie.stops), 'stop')} at {height}, "
        f"about {duration_text(duration_s)}.\n"
        f"Its pad is at {mission.pad[0]},{mission.pad[1]}. It was not armed or started."
    )
    if held.fence and held.fence.fault:
        _log.warning("the geofence is stored, but %s", held.fence.fault)
    elif held.fence:
        click.echo(f"Its geofence is stored and enforced{held.fence.further_limits}.")


def _duration_s(sortie: NamedSortie, autopilot: str | None, ignore_battery: bool) -> float:
    """Return how long the sortie takes on this autopilot, or refuse it if that is too long."""
    if autopilot is None:
        _log.warning("this autopilot is not known, so the sortie's time on it is not either")
        return sortie.route.duration_s
    time = flight_time(sortie, autopilot)
    if time.overrun and not ignore_battery:
        raise InputError(
            f"on {AUTOPILOT_NAMES[autopilot]} the battery will not last: {sortie.name} needs "
            f"{time.overrun}. Plan with --autopilot {autopilot}, or overrule with --ignore-battery"
        )
    for caution in time_cautions([sortie], [autopilot]):
        _log.warning(caution)
    return time.duration_s


def _chosen(plan: Plan, drone: str | None, number: int | None) -> NamedSortie:
    sorties = sorties_of(plan)
    flying = list(dict.fromkeys(sortie.drone.name for sortie in sorties))
    if not flying:
        raise InputError("the plan has no sortie to fly")
    if drone not in flying and (drone is not None or len(flying) > 1):
        cause = "several drones fly" if drone is None else f"{drone!r} has no sortie in this plan"
        raise InputError(f"{cause}: give --drone, one of {', '.join(flying)}")
    drone = drone or flying[0]
    own = [sortie for sortie in sorties if sortie.drone.name == drone]
    if number is None and len(own) == 1:
        number = 1
    if number is None or not 1 <= number <= len(own):
        raise InputError(
            f"{drone} flies {counted(len(own), 'sortie')}: give --sortie, from 1 to {len(own)}"
        )
    if own[number - 1].route.airborne:
        raise InputError(f"{own[number - 1].name} begins in the air, so it cannot be uploaded")
    return own[number - 1]
