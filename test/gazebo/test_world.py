import math
import struct
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from wsn_mission_planner.model import Field, InputError, Sensor, Zone
from wsn_mission_planner.report.palette import drone_colour

MIXED_FLEET = {"scout": {"speed": 15, "pad": (200, -50)}, "ground": {}, "pad": {"altitude": 60}}


def numbers(element, path):
    return [float(word) for word in element.find(path).text.split()]


def model(world, name):
    return world.find(f"model[@name='{name}']")


def colour(visual):
    return (
        "#"
        + bytes(
            round(255 * part ** (1 / 2.2)) for part in numbers(visual, "material/diffuse")[:3]
        ).hex()
    )


def test_each_drone_of_a_mixed_fleet_stands_on_its_slot_in_the_colour_of_its_route(written):
    files, drones = written(fleet=MIXED_FLEET)
    world = ET.parse(files.world).find("world")
    assert numbers(model(world, "scout"), "pose") == [200, -50, 0, 0, 0, 0]
    for index, drone in enumerate(drones):
        slot = model(world, "wsn-pad").find(f".//visual[@name='{drone.name} slot']")
        body = model(world, drone.name).find(".//visual[@name='body']")
        assert numbers(model(world, drone.name), "pose")[:2] == pytest.approx(drone.pad)
        assert numbers(slot, "pose")[:2] == pytest.approx(drone.pad)
        assert colour(body) == colour(slot) == drone_colour(index)


def test_names_stay_text(world_of):
    world = world_of()
    names = [visual.get("name") for visual in model(world, "wsn-sensors").iter("visual")]
    assert names[:2] == ['1 north "gate" & <barn>', "2 it's"]
    assert names[-1] == "8 Ωμ"
    assert not any("::" in name for name in names)
    assert model(world, "wsn-zones").find(".//visual").get("name") == "1 pond & </visual>"


def test_only_the_ground_and_the_drones_collide(world_of):
    solid = [m.get("name") for m in world_of().iter("model") if m.find(".//collision") is not None]
    assert solid == ["wsn-ground", "drone_1", "drone_2", "drone_3"]


def test_nothing_is_downloaded(written):
    files, _ = written()
    world = ET.parse(files.world)
    named = [each.text for each in (*world.iter("uri"), *world.iter("albedo_map"))]
    assert len(named) == 2
    assert all((files.world.parent / name).is_file() for name in named)
    assert not world.findall(".//include")


def test_the_ground_lies_under_every_sensor_and_pad(world_of):
    ground = model(world_of(fleet={"far": {"pad": (3000, 2000)}}), "wsn-ground")
    centre = np.add(numbers(ground, "pose"), numbers(ground, ".//collision/pose"))[:3]
    size = np.array(numbers(ground, ".//size"))
    assert all((centre - size / 2)[:2] < (-500, -400))
    assert all((centre + size / 2)[:2] > (3000, 2000))
    assert (centre + size / 2)[2] == 0


@pytest.mark.parametrize(
    "places", [[(0, 0)], [(-5, 3), (9, 20)], [(-4000, 0), (4000, 9)], [(7e5, 5e6), (7e5, 5.003e6)]]
)
def test_the_first_view_holds_the_whole_mission_and_little_else(written, places):
    files, drones = written(Field([Sensor(str(n), *place) for n, place in enumerate(places)]))
    world = ET.parse(files.world)
    pose = numbers(world, ".//camera_pose")
    places = [*places, *(drone.pad for drone in drones)]
    points = [(*place, z) for place in places for z in (0, drones[-1].altitude_m)]
    camera = Rotation.from_euler("xyz", pose[3:])
    ahead, left, up = camera.inv().apply(np.subtract(points, pose[:3])).T
    half_width = ahead * math.tan(math.radians(numbers(world, ".//horizontal_fov")[0] / 2))
    filled = max(*abs(left / half_width), *abs(up / (half_width / 1.8)))
    assert all((ahead > 0) & (ahead < numbers(world, ".//far")[0]))
    assert 0.7 < filled < 1


def test_an_obstacle_has_its_height_and_a_no_fly_zone_rises_above_every_drone(world_of):
    pond, mast = model(world_of(altitude=80), "wsn-zones").iter("visual")
    assert numbers(mast, ".//height") == [42]
    assert numbers(pond, ".//height")[0] > 86
    _, hole = pond.iter("polyline")
    corners = [numbers(point, ".") for point in hole.iter("point")]
    on_the_ground = np.array(corners) + numbers(pond, "pose")[:2]
    assert len(on_the_ground) == 4
    assert set(map(tuple, on_the_ground)) == {(70, 70), (80, 70), (75, 80)}


def test_wide_airspace_is_cut_to_the_ground_and_left_out_where_it_is_over_the_drones(world_of):
    north = [(-2e4, 200), (2e4, 200), (0, 3e4)]
    zones = [Zone("high", north, floor_m=500), Zone("low", north)]
    world = world_of(Field([Sensor("a", 0, 0), Sensor("b", 300, 0)], zones=zones))
    (low,) = model(world, "wsn-zones").iter("visual")
    assert low.get("name") == "1 low"
    assert np.ptp([numbers(point, ".") for point in low.iter("point")]) < 3000


def test_a_field_far_from_the_origin_keeps_its_millimetres(world_of):
    world = world_of(Field([Sensor("S", 512_345.678, 5_412_345.678)]))
    assert numbers(model(world, "drone_1"), "pose")[:2] == [512_345.678, 5_412_345.678]


def test_the_sensors_of_a_large_field_are_one_mesh(written):
    sensors = [Sensor(f"S{n}", 5e6 + 10 * (n % 50), 10.0 * (n // 50)) for n in range(2500)]
    files, _ = written(Field(sensors))
    (visual,) = model(ET.parse(files.world).find("world"), "wsn-sensors").iter("visual")
    mesh = (files.world.parent / visual.find(".//uri").text).read_bytes()
    facets = list(struct.iter_unpack("<12fH", mesh[84:]))
    assert struct.unpack_from("<I", mesh, 80) == (len(facets),)
    x, y = numbers(visual, "pose")[:2]
    assert {(x + facet[9], y + facet[10]) for facet in facets} == {(s.x, s.y) for s in sensors}
    assert all(facet[2] > 0 for facet in facets), "every face is seen from above"


def test_the_rotors_can_carry_the_drone_at_its_hardest_acceleration(world_of):
    drone = model(world_of(), "drone_1")
    mass_kg = sum(float(mass.text) for mass in drone.iter("mass"))
    east, north, up = numbers(drone, ".//maximumLinearAcceleration")
    thrust_n = sum(
        numbers(motor, "motorConstant")[0] * numbers(motor, "maxRotVelocity")[0] ** 2
        for motor in drone.findall("plugin[motorConstant]")
    )
    assert thrust_n > 1.5 * mass_kg * math.hypot(east, north, 9.8 + up)


def test_the_controller_and_the_motors_describe_the_same_rotors(world_of):
    drone = model(world_of(), "drone_1")
    motors = drone.findall("plugin[motorConstant]")
    motors.sort(key=lambda motor: motor.findtext("actuator_number"))
    assert len(motors) == 4
    for motor, rotor in zip(motors, drone.iter("rotor"), strict=True):
        assert rotor.findtext("jointName") == motor.findtext("jointName")
        assert rotor.findtext("forceConstant") == motor.findtext("motorConstant")
        assert rotor.findtext("momentConstant") == motor.findtext("momentConstant")
        turning = {"1": "ccw", "-1": "cw"}[rotor.findtext("direction")]
        assert motor.findtext("turningDirection") == turning


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"altitude": 0}, "altitude 0"), ({"fleet": {"world": {}}}, "rename that drone")],
)
def test_a_fleet_that_gazebo_cannot_fly_is_refused(written, tmp_path, settings, cause):
    with pytest.raises(InputError, match=cause):
        written(**settings)
    assert not list(tmp_path.iterdir())
