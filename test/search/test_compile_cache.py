"""Where the machine code goes."""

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
    with (second / "plane.py").open("a") as called_by_the_entry:
        called_by_the_entry.write("# edited\n")
    assert run(second, **cache) == "compiled"
    assert not list(tmp_path.glob("[fs]*/__pycache__"))


def test_a_cache_folder_that_cannot_be_made_gives_way_to_a_temporary_one(tmp_path):
    (tmp_path / "file").touch()
    sources = copy_of_kernels(tmp_path / "kernels")
    assert run(sources, WSN_MISSION_CACHE=tmp_path / "file/cache", TMPDIR=tmp_path) == "compiled"
    assert list(tmp_path.glob("wsn_mission_planner-*/*/*.nbc"))
