"""The planner node."""

from wsn_mission_planner.nodes.planner.node import main

__all__ = ["main"]
