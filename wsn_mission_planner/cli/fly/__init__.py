"""`wsn-mission fly`."""

from wsn_mission_planner.cli.fly.command import command

__all__ = ["command"]
