"""The ways in which finding and installing Gazebo can go. `make gazebo-test` installs it truly."""

import os
import subprocess

import pytest

from wsn_mission_planner.cli.main import main
from wsn_mission_planner.gazebo import installation
from wsn_mission_planner.gazebo.install import ensure_gazebo
from wsn_mission_planner.model import InputError


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """A folder that is the whole path, on a machine with no Gazebo."""
    (folder := tmp_path / "bin").mkdir()
    (folder / "env").symlink_to("/usr/bin/env")
    monkeypatch.setenv("PATH", str(folder))
    monkeypatch.setattr(installation, "CHECKOUT_PREFIX", tmp_path / "Ann's checkout")
    monkeypatch.setattr(installation, "CHECKOUT_STAMP", tmp_path / "Ann's checkout/.installed")
    return folder


def add_program(path, script):
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


def test_with_no_gazebo_and_no_installer_it_says_what_to_install(programs, capsys):
    with pytest.raises(InputError, match=r"micromamba, mamba or conda.*ros-jazzy-ros-gz"):
        ensure_gazebo(programs)
    assert main(["demo", "--gazebo"]) == 2
    assert "needs Gazebo Harmonic" in capsys.readouterr().err


def test_another_version_of_gazebo_is_not_taken(programs):
    add_program(programs / "gz", "echo 9.5.0")
    with pytest.raises(InputError, match="gz-sim 8"):
        installation.find_gazebo()


def test_an_install_that_fails_gave_its_size_first_and_does_not_count(programs, capfd):
    add_program(programs / "conda", '/bin/mkdir "$5"; echo no network; exit 1')
    with pytest.raises(InputError, match=r"failed: .*conda create.*gz-sim8"):
        ensure_gazebo(programs)
    said = capfd.readouterr().err
    assert said.index("GB to download") < said.index("no network")
    with pytest.raises(InputError, match="needs Gazebo Harmonic"):
        installation.find_gazebo()


def test_the_checkouts_gazebo_can_be_typed_as_gz(programs):
    (prefix := installation.CHECKOUT_PREFIX / "bin").mkdir(parents=True)
    installation.CHECKOUT_STAMP.touch()
    add_program(prefix / "gz", 'echo "$2 in $CONDA_PREFIX"')
    ensure_gazebo(programs)
    said = subprocess.check_output(["gz", "sim", "my world"], text=True, env=os.environ)
    assert said == f"my world in {installation.CHECKOUT_PREFIX}\n"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--follow=drone_1", "--follow needs --gazebo"),
        ("--gazebo --no-gui --follow=drone_1", "needs Gazebo's window"),
        ("--gazebo --follow=drone_9", "no drone 'drone_9' to follow"),
        ("--gazebo --drain-factor=2", "no batteries"),
        ("--gazebo --world=gone.sdf", "gone.sdf: there is no such world"),
    ],
)
def test_the_demo_refuses_flags_that_do_not_fit(programs, monkeypatch, capsys, flags, cause):
    monkeypatch.setenv("DISPLAY", ":0")
    assert main(["demo", *flags.split()]) == 2
    assert cause in capsys.readouterr().err
