import json
from dataclasses import replace

import numpy as np
import pytest

from test.rigs.autopilots.places import ORIGIN
from test.rigs.autopilots.radio import running
from test.rigs.hills import write_raster
from wsn_mission_planner.autopilot.preflight.fleet import find_fleet
from wsn_mission_planner.autopilot.preflight.survey import named_links
from wsn_mission_planner.bringup.autopilot_nodes import autopilot_nodes
from wsn_mission_planner.cli.main import main
from wsn_mission_planner.formats.config import Config
from wsn_mission_planner.model import InputError


@pytest.fixture
def field(tmp_path):
    (path := tmp_path / "field.csv").write_text("id,x,y\nfar,400,0\nnear,0,60\n")
    return path


@pytest.fixture
def find(field):
    def of(peers, **values):
        links = named_links(f"drone_{n}={peer.radio.address}" for n, peer in enumerate(peers, 1))
        config = Config({"origin": ORIGIN, "endurance": 900, **values})
        with running(*peers):
            return find_fleet(field, config, links, key=None, timeout_s=60, fence=False)

    return of


def test_kinds_pads_and_speeds_come_from_the_vehicles_unless_given(find, vehicles):
    copter, _ = peers = vehicles("peer-ardupilot", "peer-px4")
    copter.parameters |= {"WPNAV_SPEED": 600, "WPNAV_SPEED_UP": 100, "LAND_SPEED": 100}
    fleet = find(peers, landing_speed=0.4)
    first, second = fleet.config.settings.fleet
    assert (first.autopilot, first.pad, first.speed) == ("ardupilot", (0, 0), 6)
    assert (first.climb_speed, first.landing_speed) == (1, None)
    assert (second.autopilot, second.speed, second.climb_speed) == ("px4", None, None)
    assert second.pad == pytest.approx((0, 25), abs=0.02)
    assert {check.verdict.value for check in fleet.checks} == {"ok"}


def test_each_failed_check_is_named_with_its_cure(find, vehicles):
    first, second = peers = vehicles("peer-ardupilot", "peer-px4")
    first.parameters |= {"FENCE_ENABLE": 1, "RTL_ALT": 3600}
    second.out.srcSystem, second.charge, second.position[1] = 1, 60, -22.0
    with pytest.raises(InputError, match="nothing was armed") as refusal:
        find(peers).refuse_if_unfit()
    for words in (
        "drone_1, system id: drone_2 is system 1 too",
        "drone_2, battery: 60%, and it needs 90%",
        "drone_1, pad: 3 m from drone_2",
        "drone_1, fence: its fence is a circle of 300 m",
        "drone_1, return height: 36 m, as for drone_2: set RTL_ALT to 3000 or less",
    ):
        assert words in str(refusal.value)


def test_a_flying_drone_does_not_excuse_the_failed_checks_of_a_parked_one(find, vehicles, field):
    parked, flying = peers = vehicles("peer-ardupilot", "peer-px4")
    parked.parameters["FENCE_ENABLE"] = 1
    flying._armed_s, flying.position[2] = 0.0, 30.0
    fleet = find(peers)
    with pytest.raises(InputError, match="drone_2 is armed, and there is no journal to resume"):
        fleet.refuse_if_unfit()
    replace(fleet, resumes=True).refuse_if_unfit()
    *_, first, second = autopilot_nodes(field, fleet, key_file=None, ask=True)
    assert "a circle of 300 m" in first.parameters["failed_check"]
    assert second.parameters["failed_check"] == ""


def test_a_flight_that_no_journal_knows_is_left_alone(vehicles, field, tmp_path, capsys):
    (peer,) = vehicles("peer-ardupilot")
    peer._armed_s, peer.position[2], peer.mode = 0.0, 30.0, 3
    flags = ["--origin", "47.1,8.2", f"--out={tmp_path / 'new'}", f"--link=a={peer.radio.address}"]
    with running(peer):
        assert main(["fly", str(field), *flags]) == 2
    assert "a is armed, and there is no journal" in capsys.readouterr().err
    assert (peer.mode, (tmp_path / "new").exists()) == (3, False)


def test_a_ridge_between_low_sensors_is_in_the_way_of_a_failsafe(find, vehicles, tmp_path):
    ridge = 400 + np.tile(np.clip(80 - abs(np.linspace(-1200, 800, 201)) / 2, 0, None), (201, 1))
    local = "+proj=aeqd +lat_0={} +lon_0={} +ellps=WGS84".format(*ORIGIN)
    raster = write_raster(tmp_path / "ridge.tif", ridge, -1005, 1005, 10, crs=local)
    *_, check = find(vehicles("peer-ardupilot"), terrain=str(raster)).checks
    assert (check.verdict.value, "return may hit it" in check.text) == ("warning", True)


def test_a_ridge_between_the_sensors_counts_against_the_fences_ceiling(find, vehicles, tmp_path):
    (peer,) = vehicles("peer-px4")
    peer.parameters["GF_MAX_VER_DIST"] = 150
    heights = np.full((201, 201), 400.0)
    heights[:, 118:123] += 60  # 200 m to the east
    local = "+proj=aeqd +lat_0={} +lon_0={} +ellps=WGS84".format(*ORIGIN)
    raster = write_raster(tmp_path / "ridge.tif", heights, -1005, 1005, 10, crs=local)
    with pytest.raises(InputError, match=r"ceiling of 150 m .* up to 180 m"):
        find([peer], terrain=str(raster)).refuse_if_unfit()


@pytest.mark.parametrize(("radius_m", "warned"), [(450, True), (600, False)])
def test_a_way_round_a_zone_counts_against_the_fences_circle(
    find, vehicles, tmp_path, radius_m, warned
):
    (peer,) = vehicles("peer-px4")
    peer.parameters["GF_MAX_HOR_DIST"] = radius_m
    wall = [[190, -500], [210, -500], [210, 500], [190, 500], [190, -500]]
    (zones := tmp_path / "wall.geojson").write_text(
        json.dumps({"type": "Polygon", "coordinates": [wall]})
    )
    (check,) = (c for c in find([peer], no_fly=str(zones)).checks if c.subject == "fence")
    assert ("a way round a zone may go 55" in check.text) == warned


def test_that_warning_does_not_hide_that_the_zones_are_not_enforced(find, vehicles, tmp_path):
    (peer,) = vehicles("peer-ardupilot")
    peer.parameters |= {"FENCE_ENABLE": 1, "FENCE_TYPE": 2, "FENCE_RADIUS": 450}
    (zones := tmp_path / "pond.csv").write_text("x,y,radius\n380,60,90\n")
    (check,) = (c for c in find([peer], no_fly=str(zones)).checks if c.subject == "fence")
    assert ("a way round a zone" in check.text, "not enforced" in check.text) == (True, True)


@pytest.mark.parametrize("kind", ["peer-ardupilot", "genuine-ardupilot"])
def test_a_copter_that_lacks_only_its_fence_gets_it(vehicles, field, kind):
    (copter,) = vehicles(kind, parameters={"FENCE_ENABLE": 1, "FENCE_TYPE": 4}, may_be_unready=True)
    (zones := field.with_name("mast.csv")).write_text("x,y,radius\n200,50,10\n")
    config, links = Config({"origin": ORIGIN, "no_fly": str(zones)}), [f"a={copter.radio.address}"]
    with running(copter):
        fleet = find_fleet(field, config, named_links(links), key=None, timeout_s=8, fence=True)
    assert not fleet.failed
    assert "a  fence          ok       stored and enforced" in [each.line for each in fleet.checks]


def test_a_vehicle_without_a_fix_has_no_pad(vehicles, field, capsys):
    (peer,) = vehicles("peer-ardupilot")
    peer.fix_type = 1
    flags = ["--origin", "47.1,8.2", "--timeout", "3", f"--link=a={peer.radio.address}"]
    with running(peer):
        assert main(["fly", str(field), *flags]) == 1
    assert "a: it has no position" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "--link"),
        ("--link udpin:127.0.0.1:1", "must be DRONE=ADDRESS"),
        ("--link a=/no/port@0", "from 1 to 254"),
        ("--link a=/no/port --link b=/no/port", "an address of its own"),
        ("--link a=/no/port", "give --origin"),
        ("--link a=/no/port --origin 47,8 --altitude 0", "cannot be flown"),
        ("--link a=/no/port --origin 47,8 --fence", "would only erase"),
        ("--link a=/no/port --origin 47,8 --signing-key /no/key", "cannot be read"),
        ("--link a=/no/port --origin 47,8", "a: cannot open /no/port"),
    ],
)
def test_bad_input(field, capsys, flags, words):
    assert main(["fly", str(field), *flags.split()]) == 2
    assert words in capsys.readouterr().err
