# The whole field, on `sensors`. It replaces the field before it; sent again, it changes nothing.

std_msgs/Header header  # frame_id: the planner's frame, or empty
Sensor[] sensors        # all with a position, or all with a latitude and longitude
Zone[] zones            # no-fly zones and obstacles; none: keep those sent earlier
float64[] origin        # degrees, the latitude and longitude of 0,0; empty: not known
bool geographic         # true: the positions were projected about `origin`, and `home` is LAT,LON
string[] warnings       # doubts about the sensors' file, which the plan then carries
Zone[] keep_in          # areas that no drone leaves; none: keep those sent earlier
bool exact              # true: the positions do not jitter, so the plan keeps no margin for that
float64 relief          # m, how far the sensors' own elevations differ; 0: flat, or not known
float64 datum_error     # m, how far the shift from their file's datum to WGS 84 may be off
