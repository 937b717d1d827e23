"""Plan missions that read the sensors while flying past them. Start reading at `planner`."""
