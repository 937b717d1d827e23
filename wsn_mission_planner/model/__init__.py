"""Frozen, validated values, and the quality formulas."""

from wsn_mission_planner.model.drone import Drone, DroneSpec, DroneState, Power
from wsn_mission_planner.model.errors import Cancelled, InputError, PlanError
from wsn_mission_planner.model.field import Field, Origin, Sensor
from wsn_mission_planner.model.field_options import FieldOptions
from wsn_mission_planner.model.motion import Motion
from wsn_mission_planner.model.plan import Cover, Plan, Route, Stop, Unserved
from wsn_mission_planner.model.quality import PlanQuality
from wsn_mission_planner.model.settings import METHODS, OBJECTIVES, Settings
from wsn_mission_planner.model.timeline import ReadingWindow, TrackPoint, Waypoint
from wsn_mission_planner.model.values import Point
from wsn_mission_planner.model.zone import Zone

__all__ = [
    "METHODS",
    "OBJECTIVES",
    "Cancelled",
    "Cover",
    "Drone",
    "DroneSpec",
    "DroneState",
    "Field",
    "FieldOptions",
    "InputError",
    "Motion",
    "Origin",
    "Plan",
    "PlanError",
    "PlanQuality",
    "Point",
    "Power",
    "ReadingWindow",
    "Route",
    "Sensor",
    "Settings",
    "Stop",
    "TrackPoint",
    "Unserved",
    "Waypoint",
    "Zone",
]
