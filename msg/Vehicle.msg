# One drone as the plan assumes it.

float64 pad_x               # m, its own slot on the pad: the only place where it changes height
float64 pad_y               # m
float64 altitude_m          # m above the pad, its own flight level
float64 speed_m_s           # m/s, cruise
float64 climb_speed_m_s     # m/s
float64 descent_speed_m_s   # m/s
float64 stop_time_s         # s lost at each stop by braking and getting back to speed
float64 swap_time_s         # s on the pad for a battery swap
float64 endurance_s         # s, the longest sortie allowed; 0: no limit
float64 capacity_wh         # Wh in a full battery; 0: no limit
float64 reserve             # share of the capacity, 0 to 1, that must be left on landing
float64 cruise_power_w      # W; 0: unknown
float64 hover_power_w       # W, also drawn in descent; 0: unknown
float64 climb_power_w       # W; 0: unknown

float64 acceleration_m_s2           # m/s², horizontal; 0: this and the next seven are not known
float64 vertical_acceleration_m_s2  # m/s²
float64 corner_change_m_s           # m/s, the greatest change of velocity at a corner
float64 settle_s                    # s lost at a halt, besides braking and speeding up
float64 landing_speed_m_s           # m/s
float64 landing_height_m            # m above the pad at which the landing speed begins
float64 spin_up_s                   # s from a sortie's start to lift-off
float64 spin_down_s                 # s from touchdown to a sortie's end
float64 position_error_m            # m that it may be from where it believes it is
float64 pad_z_m                     # m, z of the ground at its pad
float64 lift_m                      # m; over terrain it flies altitude_m plus this above the surface
float64 wind_east_m_s               # m/s, the velocity of the air
float64 wind_north_m_s              # m/s
float64 max_airspeed_m_s            # m/s; 0: no limit
