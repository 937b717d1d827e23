"""Where the machine code goes, and environments that once broke the compiler."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from wsn_mission_planner.search import kernels

# The smallest entry, from a copy of the kernels that lies outside the package.
PROGRAM = """
import sys
import numpy as np
import wsn_mission_planner.search.kernels as kernels
kernels.__path__[:] = [sys.argv[1]]
from wsn_mission_planner.search.kernels.moves.insertion import thread_points
thread_points(np.eye(2), np.zeros((0, 1), np.int64), *np.zeros((3, 2), np.int64))
print("loaded" if thread_points.stats.cache_hits else "compiled")
"""


def run(sources, **environment):
    command = [sys.executable, "-B", "-c", PROGRAM, str(sources)]
    environment = os.environ | {name: str(value) for name, value in environment.items()}
    return subprocess.check_output(command, env=environment, text=True).strip()


def copy_of_kernels(folder):
    return shutil.copytree(
        Path(kernels.__file__).parent, folder, ignore=shutil.ignore_patterns("__pycache__")
    )


def test_installs_share_the_cache_until_any_kernel_changes(tmp_path):
    first, second = (copy_of_kernels(tmp_path / name) for name in ("first", "second"))
    cache = {"WSN_MISSION_CACHE": tmp_path / "cache"}
    assert run(first, **cache) == "compiled"
    assert run(second, **cache) == "loaded"
    with (second / "geometry/plane.py").open("a") as called_by_the_entry:
        called_by_the_entry.write("# edited\n")
    assert run(second, **cache) == "compiled"
    assert not list(tmp_path.glob("[fs]*/__pycache__"))


def test_a_cache_folder_that_cannot_be_made_gives_way_to_a_temporary_one(tmp_path):
    (tmp_path / "file").touch()
    sources = copy_of_kernels(tmp_path / "kernels")
    assert run(sources, WSN_MISSION_CACHE=tmp_path / "file/cache", TMPDIR=tmp_path) == "compiled"
    assert list(tmp_path.glob("wsn_mission_planner-*/*/*.nbc"))


def python(program, **environment):
    command = [sys.executable, "-c", program]
    return subprocess.run(command, env=os.environ | environment, text=True, capture_output=True)


def test_the_search_imports_beside_a_coverage_that_numba_cannot_use(tmp_path):
    # As in coverage 7.4.4, `coverage.types` has no `Tracer`.
    (tmp_path / "coverage.py").write_text("import types")
    first = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); "
    assert "Tracer" in python(first + "import numba").stderr
    for before in ("", "import coverage; "):
        ours = "import wsn_mission_planner.search.kernels.entries, coverage; coverage.types"
        assert python(first + before + ours).stderr == ""


PLAN = """
from wsn_mission_planner import Field, Sensor, Settings, Zone, plan
sensors = [Sensor(f"S{n}", n * 370 % 1100, n * 530 % 900) for n in range(1, 9)]
pond = Zone("pond", ((400, 300), (600, 300), (600, 420), (400, 420)))
mission = plan(Field(sensors, [pond]), Settings(effort=0.005, home=(0, 0), endurance=600))
print([round(route.distance_m, 3) for route in mission.routes])
"""


def test_without_the_compiler_the_search_gives_the_same_plan():
    compiled, interpreted = python(PLAN), python(PLAN, NUMBA_DISABLE_JIT="1")
    assert interpreted.stderr.startswith("NUMBA_DISABLE_JIT is set")
    assert interpreted.returncode == compiled.returncode == 0, interpreted.stderr
    assert interpreted.stdout == compiled.stdout
