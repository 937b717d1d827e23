# A point of a sortie's timeline. The drone flies straight from one to the next.

float64 x          # m
float64 y          # m
float64 z          # m; 0 is the home's ground
float64 speed_m_s  # m/s over the ground, at most, on the leg that leads here
float64 hold_s     # s that it stays here to read
float64 arrive_s   # s after the sortie's start, as planned
float64 leave_s    # s
