"""The layout of the caption: a headline over a key, as flat triangles with a font size of 1."""

from collections.abc import Mapping

import numpy as np

from wsn_mission_planner.gazebo.view.lettering import lettering
from wsn_mission_planner.gazebo.view.shapes import Array, rectangle, ring
from wsn_mission_planner.report.palette import INK

DIAMOND_SIGN = np.array(
    [[(0, 0.35), (0.4, -0.15), (0.8, 0.35)], [(0, 0.35), (0.8, 0.35), (0.4, 0.85)]]
)
RING_SIGN = ring(0.55) * 0.45 + np.array([0.4, 0.35])
_BOARD_COLOUR = "#b4c4a0"
_KEY_SIZE = 0.66
_LIFT = 0.1


def line_sign(width: float) -> Array:
    return rectangle(0, 0.35 - width / 2, 0.85, 0.35 + width / 2)


def caption(
    headline: str, notes: str, signs: Mapping[str, tuple[str, Array]]
) -> dict[str, tuple[str, Array, float]]:
    """Return each part's colour, triangles and distance in front of the board.

    `signs` has a colour and a sign for each word of the key. The middle of the foot is at 0, 0.
    """
    key: dict[str, tuple[str, Array]] = {}
    words, across = [], 0.0
    for word, (colour, sign) in signs.items():
        letters, width = lettering(word)
        key[word] = (colour, sign + np.array([across, 0]))
        words.append(letters + np.array([across + 1.1, 0]))
        across += width + 2.1
    letters, width = lettering(notes)
    key["words"] = (INK, np.concatenate([*words, letters + np.array([across, 0])]))
    across += width
    parts = {
        f"key/{name}": (colour, (flat + np.array([-across / 2, 0.8])) * _KEY_SIZE, _LIFT)
        for name, (colour, flat) in key.items()
    }
    letters, width = lettering(headline)
    half = max(width, _KEY_SIZE * across) / 2 + 0.6
    parts["headline"] = (INK, letters + np.array([-width / 2, 1.7]), _LIFT)
    parts["board"] = (_BOARD_COLOUR, rectangle(-half, 0, half, 3.0), 0.0)
    return parts
