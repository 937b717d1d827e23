# The whole state of one drone, on <drone>/status: twice a second, and at once when it changes.

uint8 WAITING=0     # on the ground: no route yet, or not released
uint8 CLIMBING=1
uint8 CRUISING=2    # on the way to a stop
uint8 READING=3
uint8 RETURNING=4
uint8 DESCENDING=5
uint8 SWAPPING=6    # on the pad, with more to fly after the battery swap
uint8 LANDED=7      # on the ground with nothing left to fly
uint8 HOLDING=8     # it cannot go on; `problem` says why

std_msgs/Header header         # stamp: of the last odometry
string drone
uint64 revision                # of the route being flown; 0: none yet
uint8 phase                    # one of the constants above
string problem                 # why it holds or has turned back; otherwise empty
geometry_msgs/Point position   # m
uint32 sensors_left            # on its route and not yet attempted
bool turned_back               # it cut this sortie short to save its battery, and has not yet swapped

# Where, when and in what state the drone can start on a new route
float64 free_x                 # m
float64 free_y                 # m
float64 free_in_s              # s after the stamp
bool free_airborne             # false: it starts from the pad with a full battery
float64 used_s                 # s of this sortie flown by then
float64 used_wh                # Wh of this battery used by then
string[] busy_with             # sensors of the hover or reading under way, which it finishes first

Collection[] unacknowledged    # outcomes that no Receipt lists yet: the oldest 100

bool knows_heights             # it flies Route.sorties_with_heights; otherwise it gets no work over terrain
