"""Plan and fly drone missions that collect data from wireless sensors."""

from pkgutil import extend_path
from typing import TYPE_CHECKING

from wsn_mission_planner.model import (
    Cancelled,
    Drone,
    DroneSpec,
    DroneState,
    Field,
    FieldOptions,
    InputError,
    Origin,
    Plan,
    PlanError,
    Route,
    Sensor,
    Settings,
    Stop,
    Unserved,
    Zone,
)
from wsn_mission_planner.support.lazy_import import lazy_names

if TYPE_CHECKING:
    from wsn_mission_planner.formats.exports.folder import export
    from wsn_mission_planner.formats.fields import load_field, read_field
    from wsn_mission_planner.formats.plan_file import read_plan, write_plan
    from wsn_mission_planner.formats.terrain.loading import with_terrain
    from wsn_mission_planner.planning.pipeline import plan
    from wsn_mission_planner.planning.replanning import replan
    from wsn_mission_planner.report import write_map, write_report
    from wsn_mission_planner.verification import verify

# In a checkout, the generated msg, srv and action lie apart, where they were built.
__path__ = extend_path(__path__, __name__)

__all__ = [
    "Cancelled",
    "Drone",
    "DroneSpec",
    "DroneState",
    "Field",
    "FieldOptions",
    "InputError",
    "Origin",
    "Plan",
    "PlanError",
    "Route",
    "Sensor",
    "Settings",
    "Stop",
    "Unserved",
    "Zone",
    "export",
    "load_field",
    "plan",
    "read_field",
    "read_plan",
    "replan",
    "verify",
    "with_terrain",
    "write_map",
    "write_plan",
    "write_report",
]

_MODULE_OF = {
    "export": "formats.exports.folder",
    "write_map": "report",
    "write_report": "report",
    "load_field": "formats.fields",
    "read_field": "formats.fields",
    "read_plan": "formats.plan_file",
    "write_plan": "formats.plan_file",
    "plan": "planning.pipeline",
    "replan": "planning.replanning",
    "verify": "verification",
    "with_terrain": "formats.terrain.loading",
}
# A node that never plans starts sooner.
__getattr__ = lazy_names(__name__, _MODULE_OF)


def __dir__() -> list[str]:
    return __all__
