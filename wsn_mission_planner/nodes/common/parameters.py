"""Options of the model as described ROS parameters."""

import math
from collections.abc import Mapping
from typing import Any

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.node import Node

from wsn_mission_planner.model.options import Option
from wsn_mission_planner.nodes.conversions.stamps import FRAME

FRAME_ID = Option(FRAME, "The east-north-up frame of every position.", str)


def declare_options(
    node: Node, options: Mapping[str, Option], *, read_only: bool = False
) -> dict[str, Any]:
    """Declare parameters, and return their checked values.

    They take any type that makes sense, so `radius:=50` works. Empty text means not set.
    """
    values = {}
    for name, option in options.items():
        descriptor = describe(option, read_only=read_only)
        parameter = node.declare_parameter(name, to_ros(option.initial), descriptor)
        values[name] = checked(option, parameter.value, name)
    return values


def checked(option: Option, value: Any, name: str) -> Any:
    """Return a parameter's value in its option's type."""
    return option.initial if value in (None, "") else option.checked(value, name)


def to_ros(value: Any) -> Any:
    return "" if value is None else list(value) if isinstance(value, tuple) else value


def describe(option: Option, *, read_only: bool = False) -> ParameterDescriptor:
    constraints = [
        option.choices and f"One of {', '.join(option.choices)}.",
        option.count and f"{option.count} numbers.",
        option.default is None and "Empty text: not set.",
    ]
    descriptor = ParameterDescriptor(
        description=option.description + (f" [{option.unit}]" if option.unit else ""),
        additional_constraints=" ".join(text for text in constraints if isinstance(text, str)),
        read_only=read_only,
        dynamic_typing=True,
    )
    low, high = option.minimum, option.maximum
    if option.kind is int and math.isfinite(high - low):
        descriptor.integer_range = [IntegerRange(from_value=int(low), to_value=int(high))]
    elif option.kind is float and math.isfinite(high - low):
        limits = FloatingPointRange(from_value=float(low), to_value=float(high))
        descriptor.floating_point_range = [limits]
    return descriptor
