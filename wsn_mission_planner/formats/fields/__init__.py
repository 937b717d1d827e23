"""Read fields from the files that people keep them in."""

from wsn_mission_planner.formats.fields.loading import load_field, read_field
from wsn_mission_planner.formats.fields.positions.pads import localise

__all__ = ["load_field", "localise", "read_field"]
