"""The search's data: tables of records, whose fields are all eight bytes wide."""

from typing import Any, NamedTuple

import numpy as np

Record = Any  # one row of a table; Numba reads its fields as attributes
Table = Any

NONE = -1
# In place of an item's stop, where no drone can serve it.
NO_LEGAL_SPOT = -2
BEYOND_BATTERY = -3
# A length or a cost that rules a choice out. It is finite, so that sums stay numbers.
FAR = 1e30


def _record(floats: str = "", integers: str = "") -> np.dtype[np.void]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    return np.dtype(fields, align=True)


# What must be visited: a sensor, or a whole stop that `is_pinned` and neither moves nor merges.
# Its stop is flown between `lowest_m` and `highest_m`. Alone in a stop, a sensor that
# `is_lenient` may fall below the least quality. Over terrain a sensor is at `z_m`, or as low as
# `low_z_m`, which is `depth_m` below the surface that levels are measured from.
ITEM = _record(
    "x y range_m per_range error_m read_s lowest_m highest_m z_m low_z_m depth_m",
    "is_pinned is_lenient",
)

# Where a sortie starts, what it costs before it has a metre or a stop, and what it has to spend.
_LAUNCH = _record("x y cost spare_s spare_j")
# A drone's cost is linear: `per_m` flown, `per_s` stopped, the launch cost of each sortie, and
# `once` if it flies at all. One that `is_airborne` starts its first sortie `aloft`. What a leg
# loses to braking and bends counts as time stopped: see `geometry.airspace.straight_lost_s`.
# So does what it loses to slopes and wind. Joules beyond those of its metres and seconds cost
# `per_j`: see `geometry.outdoors`. `altitude_m` is its level over the surface.
DRONE = np.dtype(
    [
        ("pad", _LAUNCH),
        ("aloft", _LAUNCH),
        *_record(
            "altitude_m per_m per_s once s_per_m j_per_m hover_w leg_s ramps_m bend_s free_turn"
            " per_j s_per_m_up s_per_m_down j_per_m_up airspeed_m_s calm_hover_w drag_w",
            "is_airborne is_limited layer",
        ).descr,
    ],
    align=True,
)

# An item's stop, NONE while it waits to be put back; its neighbours in that stop's list; and
# the stop that it last `left`, which was at `left_x`, `left_y`.
MEMBER = _record("left_x left_y", "stop before after left")

# Stops 2r and 2r+1 are the two ends of route r, and have no members. A free slot has no route.
# The leg to the stop `after` is `leg_m` long, loses `lost_s` and takes `leg_j` extra joules.
# `total`, `squares` and `worst` sum up the members' distances, each over its range, so that one
# more member is priced at once.
STOP = _record(
    "x y leg_m lost_s leg_j stopped_s read_s total squares worst",
    "route before after first members",
)

# A free slot has no drone. The route of an airborne drone stays open when it has no stops.
ROUTE = _record("length_m stopped_s extra_j spare_s spare_j", "drone stops is_aloft")

# What one drone has to do.
LOAD = _record("cost", "sorties stops")

# A stop of a tour outside the search. Its items lie from `first` to `end` in a list of their own.
# Sortie 0 is the one that an airborne drone is on.
VISIT = _record("x y stopped_s", "drone sortie first end")

# Where each changeable record lies among the words, and two stacks of such slots.
JOURNAL = _record("", "at width is_touched is_dirty touched dirty")

# Working lists, one a column. Marks hold the stamp of the pass that last saw a stop or route.
LISTS = _record("key bound", "waiting seam moved stop leg seam_mark stop_mark leg_mark route_mark")

# The cheapest place found so far for one item: `kind` says what to do at the stop or drone `at`.
OFFER = _record("price x y", "kind at")

RULES = _record(
    "mean_weight max_weight spread_weight good_quality free_ratio exponent least_efficiency"
    " worst_badness stop_s column_m columns_west columns_east columns_south columns_north"
    " wind_x wind_y",
    "is_makespan most_stops is_slant has_zones has_limits has_free_items has_terrain has_wind"
    " has_plain_legs",
)

# `ceiling`, `softness` and `sum_weight` shape the stand-in for the makespan: see `costs`.
RUN = _record(
    "temperature softness per_softness sum_weight ceiling leg_cost cost value best_value"
    " via_x via_y last_via_x last_via_y",
    "random work stamp iteration is_spoilt waiting seams touched dirty stop_cap stops routes_used"
    " next_slot first_slot members_at routes_at loads_at",
)

# A run of a polygon's edges, `first` to `last` among the vertices, and the box round them.
CHAIN = _record("west east south north height_m", "first last polygon")
VERTEX = _record("x y")
# Where a path may bend, just outside a convex corner, and the directions of the corner's sides.
CORNER = _record("x y back_x back_y on_x on_y")
POLYGON = _record("", "first_corner end_corner")
# What bars one flight level. The last layer holds the obstacles that block the radio.
LAYER = _record("", "first_chain end_chain first_corner corners ways_at")
# The air above a pad, up to its drone's level.
COLUMN = _record("x y altitude_m")
# Working lists of the way round: polygons in the way, and the corners in sight.
SIGHT = _record("distance_m", "corner polygon polygon_mark")
# Where the terrain's grids lie, and how far above a sensor's horizon a drone must be.
FRAME = _record("west south per_m margin_per_m most_margin_m pad_error_m most_doubt_m")


class Relief(NamedTuple):
    """The z of the ground, and that of the surface that levels are measured from.

    `doubt` is the part of the ground's error that the margin over the horizon does not cover.
    """

    frame: Record
    ground: Table
    surface: Table
    doubt: Table


class Barriers(NamedTuple):
    """The zones. `ways` holds each layer's matrix of shortest distances between corners."""

    chains: Table
    vertices: Table
    corners: Table
    polygons: Table
    layers: Table
    ways: Table
    sights: Table


class Search(NamedTuple):
    """One search. `members`, `stops`, `routes` and `loads` are views of row 0 of `words`."""

    rules: Record
    run: Record
    offer: Record
    items: Table
    neighbours: Table
    drones: Table
    columns: Table
    members: Table
    stops: Table
    routes: Table
    loads: Table
    words: Table
    journal: Table
    lists: Table
    barriers: Barriers
    relief: Relief
