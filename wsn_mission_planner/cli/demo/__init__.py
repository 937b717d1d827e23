"""`wsn-mission demo`."""

from wsn_mission_planner.cli.demo.command import command

__all__ = ["command"]
