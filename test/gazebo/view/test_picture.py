"""The picture, judged by what a window that obeyed its markers would hold."""

import numpy as np
import pytest
import shapely

from wsn_mission_planner.gazebo.view.lettering import lettering
from wsn_mission_planner.gazebo.view.picture import Picture

LOOKING_DOWN = (0.0, 0.5**0.5, 0.0, 0.5**0.5)


class Screen(dict):
    """The corners of every shape that is shown, by name."""

    def __init__(self):
        self.picture = Picture(["red", "blue"], caption_at=(0, 300, 30))
        self.picture.show_sensors({"unread": [(100, 0, 0), (0, 100, 7)]})
        self.picture.show_plan({"red": [(0, 0, 30), (100, 0, 30)]}, [(100, 0, 30)])
        self.picture.move("red", (0, 0, 30))
        self.picture.show_caption("0 of 2 sensors read", "grid: 10 m")

    def update(self, height_m=500):
        markers = self.picture.changes((0, 0, height_m), LOOKING_DOWN)
        for marker in markers:
            name = marker["ns"].removeprefix("wsn/")
            if marker["action"] == "DELETE_MARKER":
                del self[name]
            else:
                self[name] = np.array([[at[axis] for axis in "xyz"] for at in marker["point"]])
        return {marker["ns"].removeprefix("wsn/"): marker for marker in markers}


@pytest.fixture
def screen():
    (screen := Screen()).update()
    return screen


def middle(corners):
    return (corners.min(axis=0) + corners.max(axis=0)) / 2


def test_a_sensor_changes_colour_once_it_is_read_and_nothing_else_is_sent(screen):
    assert screen.update() == {}
    screen.picture.show_sensors({"unread": [(0, 100, 7)], "read": [(100, 0, 0)]})
    sent = screen.update()
    assert sent.keys() == {"sensors/read", "sensors/unread"}
    assert sent["sensors/read"]["material"] != sent["sensors/unread"]["material"]
    assert middle(screen["sensors/read"])[:2] == pytest.approx((100, 0))
    assert screen["sensors/unread"][:, 2].min() == pytest.approx(8)


def test_a_replan_replaces_the_routes(screen):
    screen.picture.show_plan({"blue": [(0, 0, 33), (0, 100, 33)]}, [])
    screen.update()
    assert not {"red/route", "stops"} & screen.keys()
    assert middle(screen["blue/route"]) == pytest.approx((0, 50, 33))


def test_a_zone_is_outlined_and_in_the_key_for_as_long_as_it_is_there(screen):
    for edges in ([(0, 0, 0), (50, 0, 0)], []):
        screen.picture.show_outlines(edges, [])
        screen.picture.show_caption("0 of 2 sensors read", "")
        screen.update()
        assert ("zone" in screen) == ("caption/key/zone" in screen) == bool(edges)


def test_a_link_joins_drone_and_sensor_only_while_it_is_read(screen):
    screen.picture.show_work("red", "reading", (0, 100))
    screen.update()
    assert middle(screen["red/link"]) == pytest.approx((0, 50, 19), abs=0.5)
    screen.picture.show_work("red", "cruising", None)
    screen.update()
    assert "red/link" not in screen


@pytest.mark.parametrize("distance_m", [50, 1000, 50_000])
def test_a_drone_is_as_large_on_the_screen_from_any_distance(screen, distance_m):
    sent = screen.update(height_m=30 + distance_m)
    assert sent["red/symbol"]["parent"] == "red"
    assert np.ptp(screen["red/symbol"][:, 0]) / distance_m == pytest.approx(0.03, rel=0.15)


def test_from_close_by_the_drone_itself_is_seen_with_its_name(screen):
    screen.update(height_m=35)
    assert "red/symbol" not in screen
    assert "red/label" in screen


def test_a_long_trail_is_whole_and_only_its_end_is_sent_again(screen):
    for x in range(1, 1000):
        screen.picture.move("red", (x, 0, 30))
        sent = screen.update() if x % 50 == 0 or x == 999 else {}
    assert len([name for name in sent if "trail" in name]) <= 2
    trail = np.concatenate([corners for name, corners in screen.items() if "red/trail" in name])
    assert set(np.round(trail[:, 0])) == set(range(1000))


def test_a_new_window_gets_everything(screen):
    screen.picture.start_again()
    assert screen.update().keys() == screen.keys()


def test_what_is_flat_faces_the_camera(screen):
    for name in ("red/route", "stops", "caption/board", "caption/headline"):
        a, b, c = screen[name].reshape(-1, 3, 3).transpose(1, 0, 2)
        assert np.all(np.cross(b - a, c - a)[:, 2] >= 0), name


@pytest.mark.parametrize(
    ("text", "parts", "holes"), [("8", 1, 2), ("i o", 3, 1), ("drone_1", 7, 3)]
)
def test_letters_have_their_parts_and_holes(text, parts, holes):
    triangles, width = lettering(text)
    ink = shapely.get_parts(shapely.union_all(shapely.polygons(triangles)))
    assert (len(ink), sum(len(part.interiors) for part in ink)) == (parts, holes)
    assert 0 < triangles[..., 0].min() < triangles[..., 0].max() < width
