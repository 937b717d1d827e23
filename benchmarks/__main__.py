"""`python -m benchmarks [NAME...] --data DIR` prints Markdown tables of targets and results."""

import platform
import sys
import time
from importlib import import_module
from pathlib import Path

import click

from benchmarks.frame import Bench, cores
from test.rigs.skipping import SkippedError

# Each is a module here with `run(bench) -> Iterable[Table]`.
BENCHMARKS = {
    "paper": "The authors' numbers of stops and their routes; PyVRP",
    "joint": "The method joint against the ILP with OR-Tools' router; quality against time",
    "in_flight": "Reading in flight: against the two-phase plan, hovering and an ideal drone",
    "minmax": "Min-max mTSP records; OR-Tools",
    "cetsp": "Close-enough TSP records",
    "scale": "The whole command, from 100 to 100,000 sensors",
    "constraints": "Zones and batteries: planning time; PyVRP",
    "zone_files": "Reading 100 MB of zones; GDAL",
    "mixed": "1,000 fields that mix every constraint, checked from their geometry",
    "terrain": "Hills and wind: 1,000 fields against their rasters, the gain, speed, flights",
    "rivals": "The rival placements on 10,000 sensors; the quick study",
    "separation": "How near two drones come, over 2,300 missions on the built-in simulator",
    "gazebo": "Missions in Gazebo, where it is installed: about 45 minutes, in real time",
    "autopilots": "20 sorties on each of ArduCopter and PX4, where their simulators are named",
    "faults": "10,000 missions with random faults and errors, without ROS: an hour of CPU",
    "timing": "The collector's flown time against the plan, hovering and reading in flight",
    "replanning": "From a change to new paths over DDS; how much a replan keeps",
    "demo": "The demo over DDS: real inputs, and 20 drones with 1,000 sensors",
    "fleets": "Separation of 12 to 30 drones; the flown time against the plan",
    "report": "Opening the HTML report of 10,000 sensors in Chromium",
}
_LISTING = "\b\n" + "\n".join(f"{name:<12} {what}" for name, what in BENCHMARKS.items())
_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command(epilog=_LISTING)
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)), metavar="[NAME]...")
@click.option("--data", type=_FOLDER, envvar="WSN_MISSION_DATA", help="The public data sets.")
@click.option("--images", type=_FOLDER, help="Write the plots to this folder.")
@click.option("--quick", is_flag=True, help="A smoke test: few cases and short time limits.")
def main(names: tuple[str, ...], data: Path | None, images: Path | None, quick: bool) -> None:
    """Run the named benchmarks, or all. The exit status is 1 if a target is missed."""
    print(f"{_processor()}, {cores()} cores, Python {platform.python_version()}.", end=" ")
    print("A quick run: the figures mean nothing.\n" if quick else "\n")
    missed = 0
    for name in names or BENCHMARKS:
        started = time.monotonic()
        try:
            for table in import_module(f"benchmarks.{name}").run(Bench(data, quick, images)):
                print(table.markdown(), flush=True)
                missed += sum(not target.met for target in table.targets)
        except SkippedError as reason:
            print(f"Skipped `{name}`: it {reason}.\n", flush=True)
        print(f"{name}: {time.monotonic() - started:.0f} s", file=sys.stderr)
    sys.exit(1 if missed and not quick else 0)


def _processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(models, platform.machine())


if __name__ == "__main__":
    main()
