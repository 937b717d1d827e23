"""From a field and settings to a verified plan."""

from typing import TYPE_CHECKING

from wsn_mission_planner.support.lazy_import import lazy_names

if TYPE_CHECKING:
    from wsn_mission_planner.planning.pipeline import plan
    from wsn_mission_planner.planning.replanning import replan

__all__ = ["plan", "replan"]

# Only those who plan load the search: a collector needs just the airspace.
__getattr__ = lazy_names(__name__, {"plan": "pipeline", "replan": "replanning"})
