"""`wsn-mission fly` as a user runs it: real nodes over DDS, and vehicles on loopback."""

import csv
import math
import os
import random
import signal
import subprocess
import sys
import time

import pytest
import shapely

from test.rigs.autopilots.places import flown_line, local_track, place_at
from wsn_mission_planner.cli.main import main
from wsn_mission_planner.formats.plan_file import read_plan

WALL = shapely.box(50, -40, 70, 50)
TWO = {"A": (120, 30), "B": (125, -35)}
QUESTION = "Type yes to take off"
_PATIENCE_S = 900


def write_field(folder, places):
    """Write the sensors and the wall on Earth, and return the arguments that name them."""
    rows = [f"{name},{','.join(map(str, place_at(*place)))}" for name, place in places.items()]
    (folder / "field.csv").write_text("\n".join(["id,lat,lon", *rows]))
    wall = shapely.Polygon([place_at(*corner)[::-1] for corner in WALL.exterior.coords])
    (folder / "zones.geojson").write_text(shapely.to_geojson(wall))
    return [str(folder / "field.csv"), "--no-fly", str(folder / "zones.geojson")]


class Command:
    """The command in a process of its own. The vehicles move while `until` waits."""

    def __init__(self, folder, vehicles, arguments):
        self.folder, self.vehicles = folder, vehicles
        links = [f"--link=drone_{n}={v.radio.address}" for n, v in enumerate(vehicles, 1)]
        self._log = folder / f"output_{time.monotonic_ns()}.txt"
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "wsn_mission_planner.cli", "fly", *arguments, *links],
                cwd=folder,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
            )

    @property
    def text(self):
        return self._log.read_text()

    def until(self, condition):
        deadline_s = time.monotonic() + _PATIENCE_S
        while not condition():
            assert time.monotonic() < deadline_s, self.text
            for _ in range(5):
                time.sleep(0.005)
                for vehicle in self.vehicles:
                    vehicle.pump()
            assert self.process.poll() is None or condition(), self.text

    def type(self, line):
        os.write(self.process.stdin.fileno(), f"{line}\n".encode())

    def status(self):
        self.until(lambda: self.process.poll() is not None)
        return self.process.returncode

    def readings(self):
        assert (
            main(["journal", str(self.out / "journal.sqlite"), "--out", str(self.out / "j.csv")])
            == 0
        )
        return list(csv.DictReader((self.out / "j.csv").read_text("utf-8-sig").splitlines()))

    @property
    def out(self):
        return self.folder / "field_flight"


@pytest.fixture
def fly(tmp_path):
    commands = []

    def start(vehicles, places, *flags):
        arguments = [*write_field(tmp_path, places), "--effort", "0.1", *flags]
        commands.append(Command(tmp_path, vehicles, arguments))
        return commands[-1]

    yield start
    for command in commands:
        print(command.text)
        command.process.kill()
        command.process.communicate()


def assert_landed_on_their_pads_outside_the_zone(vehicles):
    for vehicle in vehicles:
        track = local_track(vehicle)
        assert not vehicle.is_armed
        assert math.dist(track[0][1:3], track[-1][1:3]) < 3
        assert flown_line(vehicle).distance(WALL) > 2


@pytest.mark.parametrize("kind", ["peer-px4", "genuine-ardupilot", "genuine-px4"])
def test_a_yes_a_killed_process_its_restart_and_ctrl_c(fly, vehicles, kind):
    places = {**TWO, "C": (200, 300), "D": (-300, 300), "E": (-400, -200), "F": (300, -400)}
    (vehicle,) = started = vehicles(kind)
    flags = ("--radius", "20", "--altitude", "15", "--speed", "3" if "peer" in kind else "5")
    first = fly(started, places, *flags)
    first.until(lambda: QUESTION in first.text)
    for check in ("system id", "fix", "battery", "pad", "fence", "return height"):
        assert f"drone_1  {check}" in first.text
    asked_s = vehicle.time_s
    first.until(lambda: vehicle.time_s > asked_s + 20)
    assert not vehicle.is_armed
    first.type("yes")
    first.until(lambda: "1/6 read" in first.text)
    first.process.kill()
    for each in started:  # a peer waits where it is until the nodes are back
        each.is_paused = True

    second = fly(started, places, *flags)
    second.until(lambda: "Planned" in second.text)
    vehicle.is_paused = False
    second.until(lambda: "2/6 read" in second.text or "3/6 read" in second.text)
    second.process.send_signal(signal.SIGINT)
    assert second.status() == 130
    assert ("Resuming the journal" in second.text, len(vehicle.flights)) == (True, 1)
    assert "cannot change" not in second.text
    read = [row["sensor"] for row in second.readings()]
    assert 2 <= len(read) == len(set(read)) < 6
    assert_landed_on_their_pads_outside_the_zone(started)
    assert (second.out / "report.html").exists()


@pytest.mark.parametrize(
    "kinds", [("ardupilot", "ardupilot", "ardupilot"), ("ardupilot", "px4")], ids="+".join
)
def test_forty_sensors_with_a_zone_and_a_battery_swap(fly, vehicles, kinds):
    started = vehicles(*(f"genuine-{kind}" for kind in kinds), speed_up=4)
    rng, places = random.Random(1), {}
    while len(places) < 40:
        place = (rng.uniform(-300, 300), rng.uniform(-300, 300))
        if WALL.distance(shapely.Point(place)) > 10:
            places[f"S{len(places)}"] = place
    endurance = "260" if len(kinds) == 3 else "340"
    flags = ("--radius", "50", "--endurance", endurance, "--swap-time", "30", "--fence")
    command = fly(started, places, *flags)
    answered = 0

    def answer():
        nonlocal answered
        while answered < command.text.count(QUESTION):
            answered += 1
            command.type("yes")
        return command.process.poll() is not None

    command.until(answer)
    assert command.status() == 0
    assert sorted(row["sensor"] for row in command.readings()) == sorted(places)
    assert_landed_on_their_pads_outside_the_zone(started)
    plan = read_plan(command.out / "plan.json")
    assert answered > 1
    assert len(plan.routes) > len(kinds)
    for number, vehicle in enumerate(started, 1):
        routes, flights = plan.routes_of(f"drone_{number}"), vehicle.flights
        flown_s = [end_s - start_s for start_s, end_s in flights]
        planned_s = [route.duration_s for route in routes]
        print(
            vehicle.kind,
            planned_s,
            flown_s,
            flights[-1][1] - flights[0][0],
            routes[-1].start_s + planned_s[-1],
        )
        assert flown_s == pytest.approx(planned_s, rel=0.1)
        whole_s = routes[-1].start_s + routes[-1].duration_s
        assert flights[-1][1] - flights[0][0] == pytest.approx(whole_s, rel=0.1)
