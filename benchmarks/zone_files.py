"""Reading national files of zones, against the time that parsing them at all takes."""

import json
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.frame import Bench, Table, Target

# Each runs in a process of its own, which prints its CPU time and its peak memory.
_MEASURED = """
import sys, time
{}
peak_kb = next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1]
print(time.process_time(), peak_kb)
"""
_OURS = """
from wsn_mission_planner import FieldOptions, read_field
assert read_field(sys.argv[1], FieldOptions(no_fly=sys.argv[2])).zones
"""
_GDAL = "import pyogrio.raw; pyogrio.raw.read(sys.argv[2], bbox=(14.7, 46.8, 15.3, 47.2))"


def run(bench: Bench) -> Iterator[Table]:
    """Yield the table."""
    size = 2_000_000 if bench.quick else 100_000_000
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        field, path = Path(folder, "field.csv"), Path(folder, "zones")
        field.write_text("id,lat,lon\nwest,47,14.99\neast,47,15.01\n")
        for name, corners, write in (
            ("GeoJSON", 200, _feature),
            ("GeoJSON", 4, _feature),
            ("OpenAir", 30, _airspace),
        ):
            count = _write(path, size, corners, write)
            ours = _measure(_OURS, field, path)
            peer = _measure(_GDAL, field, path) if name == "GeoJSON" else ("", "")
            rows.append([name, count, corners, *ours, *peer])
    yield Table(
        "National files of zones",
        f"`read_field` of two sensors and {size / 1e6:g} MB of zones spread over 10° by 10°, in a "
        "new process. GDAL, through pyogrio, only returns the features in a box round the field.",
        ["Format", "Zones", "Corners each", "CPU (s)", "Memory (GB)", "GDAL (s)", "GDAL (GB)"],
        rows,
        [Target("The slowest file", max(row[3] for row in rows), at_most=10, unit="s")],
    )


def _write(path: Path, size: int, corners: int, write: Callable[[int, list], str]) -> int:
    rng, texts, written = random.Random(0), [], 0
    while written < size:
        x, y = (rng.uniform(10, 20), rng.uniform(42, 52)) if texts else (15, 47)
        angles = [2 * math.pi * k / corners for k in [*range(corners), 0]]
        ring = [[round(x + math.cos(a) / 300, 7), round(y + math.sin(a) / 400, 7)] for a in angles]
        texts.append(write(len(texts), ring))
        written += len(texts[-1]) + 1
    if write is _feature:
        path.write_text('{"type": "FeatureCollection", "features": [' + ",".join(texts) + "]}")
    else:
        path.write_text("\n".join(texts))
    return len(texts)


def _feature(number: int, ring: list) -> str:
    layer = {"lower": 0, "lowerReference": "AGL", "upper": 120, "upperReference": "AGL"}
    geometry = {"type": "Polygon", "coordinates": [ring], "layer": layer}
    properties = {"name": f"zone {number}", "type": "PROHIBITED"}
    return json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})


def _airspace(number: int, ring: list) -> str:
    def angle(degrees: float) -> str:
        minutes, seconds = divmod(degrees * 3600, 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:05.2f}"

    points = (f"DP {angle(y)} N {angle(x)} E" for x, y in ring)
    return "\n".join(["AC P", f"AN zone {number}", "AL GND", "AH 1000ft AGL", *points])


def _measure(code: str, field: Path, zones: Path) -> tuple[float, float]:
    command = [sys.executable, "-c", _MEASURED.format(code), str(field), str(zones)]
    cpu_s, peak_kb = subprocess.run(command, capture_output=True, check=True).stdout.split()
    return float(cpu_s), int(peak_kb) / 1e6
