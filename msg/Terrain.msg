# The hills under a mission. Latched on `terrain`, and sent only when they change.
# Both grids run in rows from the south, each from the west, and are bilinear between their nodes.

std_msgs/Header header
string id               # what a Route's terrain_id names
float64 west_m          # m, x of the first node
float64 south_m         # m, y of the first node
float64 spacing_m       # m between nodes
uint32 columns          # nodes in a row
float32[] ground_m      # m, z of the ground; NaN where it is not known
float32[] surface_m     # m, z of the surface that flight levels are measured from
float64 tolerance_m     # m by which a drone may be off its level, so that its legs can be straight
