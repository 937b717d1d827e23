"""The plan file: JSON in local metres and seconds, verified whenever it is read."""

import json
import os
from pathlib import Path
from typing import Any

import orjson

from wsn_mission_planner.flight_model.routes import with_timelines
from wsn_mission_planner.formats.atomic import write_atomically
from wsn_mission_planner.formats.plan_file.decoding import decode_plan
from wsn_mission_planner.formats.plan_file.encoding import encode_plan
from wsn_mission_planner.model import InputError, Plan, PlanError
from wsn_mission_planner.verification import verify

FORMAT = 2
# Several times the plan of the largest field.
MAX_PLAN_BYTES = 500_000_000

_dumps = json.JSONEncoder(allow_nan=False).encode
_LONG_LISTS = ("sensors", "stops", "routes")


def plan_to_json(plan: Plan) -> str:
    """Return the text of a plan's file: ASCII, with one sensor, stop or sortie a line."""
    entries = []
    for key, value in {"format": FORMAT, **encode_plan(with_timelines(plan))}.items():
        if isinstance(value, list) and value:
            rows = ",\n  ".join(map(_quick_dumps if key in _LONG_LISTS else _dumps, value))
            entries.append(f' "{key}": [\n  {rows}\n ]')
        else:
            entries.append(f' "{key}": {_dumps(value)}')
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _quick_dumps(row: dict[str, Any]) -> str:
    """orjson writes numbers ten times as fast, but cannot escape what is not ASCII."""
    line = orjson.dumps(row, default=tuple, option=orjson.OPT_SERIALIZE_NUMPY)
    return line.decode() if line.isascii() else _dumps(row)


def plan_from_json(text: str | bytes) -> Plan:
    """Return the plan in a file's text. One that fails verification is an `InputError` too."""
    plan = decode_plan(_document(text))
    try:
        verify(plan)
    except PlanError as error:
        raise InputError(f"the plan does not verify: {error}") from None
    return with_timelines(plan)


def write_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Verify a plan and save it."""
    verify(plan)
    write_atomically(path, plan_to_json(plan))


def read_plan(path: str | os.PathLike[str]) -> Plan:
    """Read and verify a plan file, or the `plan.json` in a folder."""
    file = Path(path) / "plan.json" if Path(path).is_dir() else Path(path)
    try:
        with file.open("rb") as source:
            data = b"" if file.stat().st_size > MAX_PLAN_BYTES else source.read(MAX_PLAN_BYTES + 1)
            if max(len(data), file.stat().st_size) > MAX_PLAN_BYTES:
                raise InputError(f"the file is over the limit of {MAX_PLAN_BYTES:,} bytes")
        return plan_from_json(data)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None


def _document(text: str | bytes) -> dict[str, Any]:
    try:
        document = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"not a plan file, or a damaged one: bad JSON at {where}") from None
    except (ValueError, RecursionError):
        raise InputError("not a plan file, or a damaged one: it cannot be read as JSON") from None
    version = document.get("format", 0) if isinstance(document, dict) else 0
    if type(version) not in (int, float) or not version >= 1:
        raise InputError("not a plan file: make one with 'wsn-mission plan FIELD --out DIR'")
    if version > FORMAT:
        raise InputError(
            f"the plan is in format {version}, and this version reads format {FORMAT}: "
            "upgrade wsn_mission_planner"
        )
    return dict(document)
