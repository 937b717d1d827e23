"""Limits of size, and the distances that keep drones apart."""

MAX_SENSORS = 200_000
MAX_DRONES = 500
MAX_ZONES = 1_000
MAX_ZONE_VERTICES = 20_000
MAX_NAME_LENGTH = 200
# Further than any projected coordinate on Earth, and near enough to keep micrometres in a double.
MAX_COORDINATE_M = 1e8
MAX_DURATION_S = 1e7

# The ceiling of the EU open category, and about that of FAA Part 107 (400 ft).
LEGAL_CEILING_M = 120.0
SEPARATION_M = 2.0
# A drone changes level only above its own pad. Lower drones keep this far from that column,
# and further by the position errors of both.
COLUMN_RADIUS_M = 3.0
# The most of the distance between two pads that a column takes, so that drones can pass between.
COLUMN_SHARE = 3 / 8
