"""Check a plan with arithmetic of its own. Nothing here imports the planner."""

from wsn_mission_planner.verification.plan import verify

__all__ = ["verify"]
