"""The refinement's data.

A sortie is a polyline of corners, cut into sections of about a dozen sensors. A section is timed
by itself, so the cost of a move does not grow with the sortie. Two sections meet on the leg
between their corners, and no reading spans that point.
"""

from typing import NamedTuple

from wsn_mission_planner.search.kernels.state.records import Record, Table, _record

MOST_CORNERS = 32
MOST_MEMBERS = 40
MOST_CORNERS_IN_ARC = 16
MOST_POINTS = MOST_CORNERS * MOST_CORNERS_IN_ARC + 2
MOST_IN_RAMP = 3
MOST_STEPS = (2 * MOST_IN_RAMP + 1) * MOST_POINTS
# Copies of sections that a move can keep, to undo itself.
MOST_SAVED = 128
# The link's rate is taken as constant over each of so many parts of a pass.
PARTS = 8
NEIGHBOURS = 16
# The flight model limits braking and corners apart. Together they are limited by the swerve: the
# second difference of the drone's position, over this time.
SWERVE_S = 2.0


# A sensor is read within `disc_m` of `disc_x`, `disc_y`, by a drone whose level is between
# `lowest_m` and `highest_m`. The drone's own reach, from `range_m` and `error_m`, may be less.
SENSOR = _record(
    "x y per_range range_m error_m need_s disc_x disc_y disc_m lowest_m highest_m", "section"
)

# The costs are those of the route search's table. `slant_m` is the height that counts against a
# range. `cost` is the drone's part of the objective, and `weight` its term in the smooth maximum.
DRONE = _record(
    "speed acceleration turning corner_change swerve_m altitude_m slant_m per_m per_s once"
    " j_per_m hover_w cost weight",
    "most_in_arc first_chain end_chain",
)

# `launch` is its cost before it has flown a metre. One that `is_aloft` is flown even if empty.
SORTIE = _record(
    "start_x start_y end_x end_y launch spare_s spare_j length_m duration_s cost",
    "drone members is_aloft",
)

# It ends at a `share` of the leg to the first corner of the section `after`. A saved copy notes
# its `original`.
SECTION = _record("share length_m duration_s", "sortie before after corners members original")

# The corner is rounded to an arc of this radius, where its legs leave room.
CORNER = _record("x y radius_m")

# `timing`, from 0 to 1, is when the sensor would like to be read, out of all its time in reach.
# It picks one pass where the path has several, and orders the readings.
MEMBER = _record("timing", "sensor")

# A point of the path with its arcs drawn, and the leg that leaves it.
POINT = _record("x y east north length_m speed")

# A stretch of even motion.
STEP = _record("x y east north length_m speed start_s end_s")

# One stay within a sensor's disc. `step` is the step in which it begins.
PASS = _record("enter_s leave_s length_m", "step")

# A sensor's pass and its window, in the time of the section without delays. `delay_s` is what the
# drone must lose, best between `slow_from_s` and `slow_to_s`.
WINDOW = _record(
    "enter_s leave_s length_m wanted_s due_s start_s end_s delay_s slow_from_s slow_to_s",
    "sensor step",
)

# A run of a keep-out's edges, `first` to `last` among the vertices, and the box round them.
CHAIN = _record("west east south north", "first last")

# `scale_m` is a typical reach. `penalty` is the cost of a second beyond a battery.
RUN = _record(
    "temperature softness sum_weight reference total heaviest scale_m penalty",
    "random work is_makespan may_change_drone sections saved points steps halts_first halts_last",
)

# One reading on a flown track. It may use the time from `open_s` to `close_s`. The results are
# its window, what it is `short_s` of, when it is nearest, and its mean distance over its range.
READING = _record(
    "x y per_range need_s open_s close_s latest_s start_s end_s short_s near_s ratio",
    "ends_at_close",
)


class Refinement(NamedTuple):
    """One run. Section n owns row n of `corners` and `members`, which are stored flat."""

    run: Record
    rates: Table  # of the link, by the square of distance over range
    sensors: Table
    neighbours: Table
    drones: Table
    chains: Table
    vertices: Table
    sorties: Table
    sections: Table
    corners: Table
    members: Table
    # Working lists, which describe the section that was timed last.
    outline: Table
    points: Table
    steps: Table
    passes: Table
    windows: Table
    order: Table
    gains: Table  # for each window, the reading gained by the end of each part of its pass
