# A sensor to read from a stop.

string id
float64 x              # m
float64 y              # m
float64 reach_m        # m over the ground within which the drone can read it
float64 hover_s        # s, its share of the stop's hover
uint64 asked_revision  # only a reading made on this route revision or a later one counts

# For reading in passing; otherwise 0 and empty
float64 need_s         # s of link at the full rate, the time to connect included
float32[] rates        # share of the full rate, at even steps of distance from 0 to reach_m
float64 from_m         # m along the sortie's waypoints from which it can be read
float64 until_m        # m along them by which it must have been read
