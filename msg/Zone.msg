# A no-fly zone, an obstacle (with a height), or an area of a keep-in boundary.

string name             # for messages; empty: numbered
KeepOutRing[] rings     # m, the outline and then its holes
float64 height          # m; 0: it is no obstacle, so it blocks no radio
float64 floor           # m, without a height; 0: the zone starts at the ground
float64 ceiling         # m, without a height; 0: it has no top
bool floor_above_sea    # false: `floor` is above the ground
bool ceiling_above_sea  # false: `ceiling` is above the ground
