"""The entry point: finds the command, and turns every failure into one line and an exit status."""

import atexit
import gc
import importlib
import logging
import os
import sys
from collections.abc import Sequence

import click

from wsn_mission_planner.cli.encoding import print_in_any_locale
from wsn_mission_planner.model import Cancelled, InputError, PlanError

FAULT = 1
BAD_INPUT = 2
INCOMPLETE = 3
INTERRUPTED = 130
BROKEN_PIPE = 141

_OBJECTS_BETWEEN_COLLECTIONS = 200_000

# Each is `command` in the module of its name, which is imported only when it is called.
COMMANDS = {
    "plan": "Plan a mission for a file of sensors.",
    "demo": "Fly a mission with the ROS 2 nodes and the built-in simulator.",
    "report": "Write a plan as one HTML page, with a map and a playback.",
    "export": "Write a plan for an autopilot, a map or a spreadsheet.",
    "upload": "Send one sortie to an autopilot over MAVLink, and check it.",
    "fly": "Fly a mission on ArduCopter or PX4, with replanning in flight.",
    "world": "Write a Gazebo world for a plan.",
    "study": "Compare the placement methods, as the paper does.",
    "journal": "Export a planner's journal: which drone read which sensor when.",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"{__package__}.{cmd_name}").command
        command.name = cmd_name
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option("--version", is_flag=True, help="Show the version and exit.")
@click.pass_context
def _program(context: click.Context, version: bool) -> None:
    """Plan and fly drone missions that collect data from wireless sensors."""
    if version:
        click.echo(f"wsn-mission {_version()}")
        context.exit()
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def _version() -> str:
    from importlib import metadata  # slow to import

    try:
        return metadata.version("wsn_mission_planner")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run `wsn-mission` and return its exit status."""
    if arguments is None:
        _trim_start_and_exit()
        print_in_any_locale()
    log = logging.getLogger("wsn_mission_planner")
    log.addHandler(handler := _Warnings(logging.WARNING))
    try:
        status = _run(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # Python flushes again as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except (KeyboardInterrupt, Cancelled, click.Abort):
        _say("interrupted")
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("WSN_MISSION_DEBUG"):
            raise
        status, message = _explain(error)
        _say(f"error: {message}")
        return status
    finally:
        log.removeHandler(handler)


def _trim_start_and_exit() -> None:
    """Loading and unloading the libraries takes longer than planning a small field does."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    # OpenBLAS's threads spin as they start, and nothing here has a matrix worth sharing out.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _run(arguments: Sequence[str]) -> int:
    try:
        with _program.make_context("wsn-mission", list(arguments)) as context:
            return int(_program.invoke(context) or 0)
    except click.exceptions.Exit as done:
        return done.exit_code


def _explain(error: Exception) -> tuple[int, str]:
    if isinstance(error, InputError):
        return BAD_INPUT, str(error)
    if isinstance(error, click.UsageError) and error.ctx:
        return BAD_INPUT, f"{error.format_message()} See '{error.ctx.command_path} --help'."
    if isinstance(error, click.ClickException):
        return error.exit_code, error.format_message()
    if isinstance(error, OSError):
        where = f"{error.filename}: " if error.filename else ""
        return BAD_INPUT, f"{where}{error.strerror or error}"
    if isinstance(error, PlanError):
        return FAULT, f"the plan failed verification, so it is withheld: {error}"
    return FAULT, f"{type(error).__name__}: {error} (WSN_MISSION_DEBUG=1 shows where)"


def _say(message: str) -> None:
    """Print one line to standard error. Text from a user's file cannot steer the terminal."""
    line = " ".join(part.strip() for part in message.splitlines())
    print("".join(c if c.isprintable() else repr(c)[1:-1] for c in line), file=sys.stderr)


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(f"{record.levelname.lower()}: {record.getMessage()}")
