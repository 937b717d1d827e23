"""The simulator node."""

from wsn_mission_planner.nodes.simulator.node import main

__all__ = ["main"]
