"""Write one format's files, and keep those of another plan from passing for this one's."""

import logging
import os
import re
from collections.abc import Callable
from pathlib import Path

from wsn_mission_planner.formats.atomic import write_atomically
from wsn_mission_planner.formats.exports.cautions import cautions
from wsn_mission_planner.formats.exports.flight_time import AUTOPILOT_NAMES, time_cautions
from wsn_mission_planner.formats.exports.geojson import geojson_text
from wsn_mission_planner.formats.exports.georeference import with_origin
from wsn_mission_planner.formats.exports.kml import kml_text
from wsn_mission_planner.formats.exports.mission import Mission, mission_of
from wsn_mission_planner.formats.exports.named_sortie import sorties_of
from wsn_mission_planner.formats.exports.qgc import qgc_text
from wsn_mission_planner.formats.exports.tables import sensors_csv, waypoints_csv
from wsn_mission_planner.formats.exports.waypoints import waypoints_text
from wsn_mission_planner.model import InputError, Plan, Point

_log = logging.getLogger("wsn_mission_planner")

_PER_SORTIE: dict[str, tuple[str, Callable[[Mission], str]]] = {
    "waypoints": (".waypoints", waypoints_text),
    "qgc": (".plan", qgc_text),
}
_PER_PLAN: dict[str, dict[str, Callable[[Plan], str]]] = {
    "geojson": {"mission.geojson": geojson_text},
    "kml": {"mission.kml": kml_text},
    "csv": {"mission_waypoints.csv": waypoints_csv, "mission_sensors.csv": sensors_csv},
}
FORMATS = (*_PER_SORTIE, *_PER_PLAN)
_SORTIE_STEM = re.compile(r"\w+_sortie_\d+")
_STALE_SUFFIX = ".old"


def export(
    plan: Plan, file_format: str, folder: str | os.PathLike[str], *, origin: Point | None = None
) -> list[Path]:
    """Write the plan into `folder` in one of `FORMATS`, and return the files. Warnings are logged.

    `origin` is the latitude and longitude of 0,0, for a field in metres.
    """
    if file_format not in FORMATS:
        raise InputError(f"unknown format {file_format!r}: choose from {', '.join(FORMATS)}")
    plan, folder = with_origin(plan, origin), Path(folder)
    files = _files(plan, file_format)
    if not files:
        raise InputError("the plan has no sortie to fly")
    for name, text in files.items():
        write_atomically(folder / name, text)
    if file_format in _PER_SORTIE:
        for caution in cautions(plan, _missions(plan)):
            _log.warning(caution)
        autopilots = ("ardupilot",) if file_format == "waypoints" else (*AUTOPILOT_NAMES,)
        for caution in time_cautions(sorties_of(plan), autopilots):
            _log.warning(caution)
        if file_format == "waypoints" and any(d.autopilot != "ardupilot" for d in plan.drones):
            _log.warning(
                ".waypoints files suit ArduPilot only, since PX4 rejects their home row: for PX4, "
                "use --format qgc or wsn-mission upload"
            )
    _retire_stale_files(plan, folder, {file_format: files})
    return [folder / name for name in files]


def _missions(plan: Plan) -> list[Mission]:
    return [mission_of(plan, sortie) for sortie in sorties_of(plan)]


def _files(plan: Plan, file_format: str) -> dict[str, str]:
    if file_format in _PER_PLAN:
        return {name: write(plan) for name, write in _PER_PLAN[file_format].items()}
    suffix, write_mission = _PER_SORTIE[file_format]
    return {mission.sortie.name + suffix: write_mission(mission) for mission in _missions(plan)}


def _format_of(path: Path) -> str | None:
    """Return the format in which an export would write a file of this name."""
    if _SORTIE_STEM.fullmatch(path.stem):
        return next((name for name, (end, _) in _PER_SORTIE.items() if end == path.suffix), None)
    return next((name for name, files in _PER_PLAN.items() if path.name in files), None)


def _retire_stale_files(plan: Plan, folder: Path, expected: dict[str, dict[str, str]]) -> None:
    """Rename each mission that this plan does not give, and point out other doubtful files."""
    retired, doubtful = [], []
    for path in sorted(folder.iterdir()):
        if not (file_format := _format_of(path)) or not path.is_file():
            continue
        try:
            if file_format not in expected:
                expected[file_format] = _files(plan, file_format)
        except InputError:  # such as no origin this time, so there is nothing to compare with
            doubtful.append(path.name)
            continue
        text = expected[file_format].get(path.name)
        if text is not None and path.read_bytes() == text.encode():
            continue
        if file_format in _PER_SORTIE:
            path.replace(path.with_name(path.name + _STALE_SUFFIX))
            retired.append(path.name)
        else:
            doubtful.append(path.name)
    if retired:
        _log.warning("not of this plan, so renamed to *%s: %s", _STALE_SUFFIX, ", ".join(retired))
    if doubtful:
        _log.warning("also in the folder, and perhaps of another plan: %s", ", ".join(doubtful))
