# One flight, which ends on the drone's pad.

RouteStop[] stops                 # in flying order; none: only go home and swap the battery
geometry_msgs/Point[] bends_home  # m, corners between the last stop and the pad; z is not used
Waypoint[] waypoints              # the whole flight, from the top of the climb to above the pad
