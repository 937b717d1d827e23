"""`python -m wsn_mission_planner.planning.in_flight` fills the compile cache."""

from wsn_mission_planner.planning.in_flight.warm_up import warm_up

warm_up()
