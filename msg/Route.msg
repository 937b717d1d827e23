# Everything one drone needs to fly its part of a mission. Latched on <drone>/route.
# Positions are east-north-up metres in header.frame_id. Each route replaces the one before.

std_msgs/Header header
uint64 revision             # rises with every change; a collector ignores one that is not higher
bool released               # false: wait on the pad, or come home and land
Vehicle vehicle             # the drone's own pad, level, speeds and battery
RouteSortie[] sorties       # flown in order, with a battery swap between; none: come home and land
KeepOut[] keep_outs         # where this drone must not fly, for the legs it has to find by itself

# Over terrain `sorties` is empty, so that a collector that ignores heights stays on its pad.
string terrain_id                   # the Terrain message that this route needs; empty: flat ground
RouteSortie[] sorties_with_heights  # flown in place of `sorties`, at the heights of their waypoints
