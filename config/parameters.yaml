# Every setting at its default; one that is commented out is unset, and shows an example.
# Copy this file, keep what you change, and give it to either of:
#   wsn-mission plan FIELD --config parameters.yaml
#   ros2 launch wsn_mission_planner mission.launch.py params_file:=parameters.yaml
# The nodes' own parameters (docs/ros.md, docs/flight.md) can stand here too.
# ROS wants one type in a list: write [0.0, 2.5], not [0, 2.5].

/**:
  ros__parameters:
    # --- Mission ---
    # Number of drones.
    drones: 3
    # Launch pad as X,Y, or LAT,LON for a geographic field. Default: the field's centre.
    # home: [0.0, 0.0]
    # How the stops are placed. One of: joint, ilp, voronoi, kmeans, dbscan, graph, circle-packing,
    # density-peaks, direct.
    method: joint
    # What is minimised. One of: makespan, airtime, distance, balanced-distance, energy.
    objective: makespan
    # The method joint makes no stop worse than this.
    min_quality: 0.5
    # Use the fewest drones that finish within this time.
    # deadline: 600.0  # s
    # Read sensors while flying past them.
    read_in_flight: false

    # --- Search ---
    # Wall-clock time for planning. Without it the effort is fixed and the plan repeatable.
    # time_limit: 5.0  # s
    # Multiplies the search's work when there is no time limit.
    effort: 1.0
    # Seed of the search.
    seed: 0
    # Give each sensor to the nearest stop in range, not to the first.
    nearest_assignment: true
    # When replanning, optimise afresh and keep nothing.
    reoptimise: false

    # --- Flight ---
    # Plan for this autopilot's motion and margins. One of: ardupilot, px4.
    # autopilot: ardupilot
    # Cruise speed.
    speed: 9.0  # m/s
    # Speed of a climb. Unset, it is 3 or the autopilot's.
    # climb_speed: 3.0  # m/s
    # Of the lowest drone; 0 is flat, with no climb and no levels.
    altitude: 30.0  # m
    # With terrain, the greatest height above the ground; `altitude` is then the least.
    max_height: 120.0  # m
    # Without terrain, the highest ground flown over, above the sea. Drones can then pass under a
    # zone whose floor is above the sea.
    # highest_ground: 450.0  # m
    # The wind's speed in m/s, and the compass bearing that it blows from.
    # wind: [6.0, 270.0]
    # Greatest speed through the air. Default: 15, or the cruise speed if that is more.
    # max_airspeed: 15.0  # m/s
    # Time lost at a stop in the paper's model. Raised, it is the least in any model.
    stop_time: 5.0  # s

    # --- Motion: unset, each is the autopilot's or the collector's ---
    # Horizontal acceleration and braking.
    # acceleration: 3.0  # m/s²
    # Acceleration up and down.
    # vertical_acceleration: 3.0  # m/s²
    # Greatest change of velocity at a corner.
    # corner_change: 1.5  # m/s
    # Time lost at a halt, besides braking and speeding up.
    # settle_time: 0.65  # s
    # Speed of a descent.
    # descent_speed: 3.0  # m/s
    # Speed of the last part of a landing.
    # landing_speed: 0.75  # m/s
    # Height at which the landing speed begins.
    # landing_height: 6.0  # m
    # Time from a sortie's start to lift-off.
    # spin_up_time: 0.0  # s
    # Time from touchdown to a sortie's end.
    # spin_down_time: 1.2  # s

    # --- Margins: unset, each is as shown, or wider for an autopilot ---
    # Height between flight levels.
    # level_spacing: 3.0  # m
    # Distance between the slots on the pad.
    # pad_spacing: 8.0  # m
    # Distance to keep from zones and obstacles.
    # clearance: 0.0  # m
    # How far a drone may be from where it believes it is.
    # drone_position_error: 0.0  # m
    # Extra reading planned for each sensor that is read in flight.
    # reading_margin: 0.0  # s

    # --- Radio ---
    # Radio range, where the field gives none.
    radius: 100.0  # m
    # Reading time, where the field gives none.
    sensor_time: 3.0  # s
    # Time for a radio to wake and connect, before each reading.
    connect_time: 0.0  # s
    # How far a sensor may lie from its position, where the field gives none.
    position_error: 0.0  # m
    # Measure range through the air, not along the ground.
    slant_range: false

    # --- Battery ---
    # Longest sortie, climb and landing included.
    # endurance: 1200.0  # s
    # Time to swap a battery.
    swap_time: 60.0  # s
    # Battery capacity; needs the powers.
    # battery: 100.0  # Wh
    # Share of the capacity left unused.
    reserve: 0.2
    # Power in level flight.
    # cruise_power: 250.0  # W
    # Power in a hover or a descent.
    # hover_power: 280.0  # W
    # Power in a climb. Default: the hover power.
    # climb_power: 350.0  # W

    # --- Quality model ---
    # A stop below this quality hovers longer.
    good_quality: 0.8
    # A stop below this quality is problematic.
    problematic_quality: 0.5
    # Least efficiency of a link.
    min_link_efficiency: 0.5
    # How fast a link degrades with distance.
    degradation_exponent: 1.5
    # Share of the range within which a link loses nothing.
    penalty_free_ratio: 0.3
    # How hard problematic stops count against a plan.
    reliability_decay: 2.0
    # Weights of a stop's mean, largest and spread of distances.
    stop_weights: [0.4, 0.3, 0.3]
    # Weights of the five parts of a plan's quality.
    plan_weights: [0.3, 0.2, 0.2, 0.2, 0.1]

    # --- Reading the field ---
    # Coordinate system of the file, such as EPSG:32632; `local` for plain metres.
    # crs: "EPSG:32632"
    # LAT,LON of the local frame's 0,0. Default for a geographic field: its centre.
    # origin: [47.4, 8.5]  # degrees
    # File of no-fly zones and obstacles; there may be several.
    # no_fly: ["zones.geojson", "airspace.txt"]
    # File of a boundary that no drone leaves.
    # keep_in: "farm.kml"
    # Name of a zone that you are allowed to enter.
    # permitted_zone: "CTR Bern"
    # Elevation raster, or its tiles: a folder, a pattern, or files separated by commas.
    # terrain: "elevation.tif"
    # Unit of the raster's heights, where it does not say. One of: m, ft.
    # terrain_unit: m
    # Column that holds the sensor ids.
    # id_column: "name"
    # Column that holds x, the easting or the longitude.
    # x_column: "easting"
    # Column that holds y, the northing or the latitude.
    # y_column: "northing"
    # Columns to leave unread, separated by commas.
    # ignore_columns: "range,notes"
    # Sheet, layer or KML folder that holds the sensors.
    # layer: "sensors"
    # Text encoding of the file, such as cp1252.
    # encoding: "cp1252"
    # Decimal mark, where a number such as 1,234 leaves it open. One of: point, comma.
    # decimal: comma
    # The file has x and y, or longitude and latitude, swapped.
    swap_coordinates: false
    # Leave out rows without a position, with a warning.
    skip_unplaced: false
    # Keep sensors that share an id, as `A`, `A (2)` and so on.
    rename_repeats: false
    # Make one sensor of the rows that are at one place.
    merge_repeats: false
    # Journal, CSV of readings or list of ids whose sensors are left out; there may be several.
    # already_read: "yesterday.sqlite"

    # --- Drones that differ ---
    # A fleet replaces `drones`. What a drone does not give comes from the settings above.
    # fleet:
    #   scout: {speed: 14.0, endurance: 900.0}
    #   hauler: {speed: 7.0, endurance: 1800.0}
