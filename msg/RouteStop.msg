# A place to hover and read sensors.

string id                    # the stop's name in the plan
float64 x                    # m
float64 y                    # m
RouteSensor[] sensors        # read one after the other
geometry_msgs/Point[] bends  # m, corners on the way here from the stop before; z is not used
float64 along_m              # m over the ground along the sortie's waypoints
bool fly_through             # its sensor may be read in passing; halting here also serves
