"""The plan file."""

from wsn_mission_planner.formats.plan_file.storage import (
    FORMAT,
    MAX_PLAN_BYTES,
    plan_from_json,
    plan_to_json,
    read_plan,
    write_plan,
)

__all__ = ["FORMAT", "MAX_PLAN_BYTES", "plan_from_json", "plan_to_json", "read_plan", "write_plan"]
