# A no-fly zone or, with a height, an obstacle.

string name          # for messages; empty: numbered
KeepOutRing[] rings  # m, the outline and then its holes
float64 height       # m; 0: no drone may fly over it
float64 floor        # m; a drone may fly under it; 0: the zone starts at the ground
float64 ceiling      # m; the top of airspace that blocks no radio; 0: it has none
bool floor_above_sea    # false: `floor` is above the ground
bool ceiling_above_sea  # false: `ceiling` is above the ground
string[] warnings    # doubts about the zone, which the plan then carries
