"""The command in a locale that lacks the letters it has to print."""

import os
import subprocess
import sys


def test_the_summary_prints_in_ascii(tmp_path):
    field = tmp_path / "field.csv"
    field.write_text("id,lat,lon,range\nA,47,15,\nÉtang 池,47.001,15,1\n", encoding="utf-8")
    command = [sys.executable, "-m", "wsn_mission_planner.cli", "plan", field, "--effort", "0.01"]
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(
        [*command, "--position-error", "5"], env=os.environ | locale, capture_output=True
    )
    assert done.returncode == 3, done.stderr
    assert "Etang \\u6c60" in done.stdout.decode("ascii")
