"""Parameters that are read once, when a node starts."""

from typing import Any, TypeVar

from rclpy.node import Node

from wsn_mission_planner.model.options import Option, options_of
from wsn_mission_planner.nodes.common.parameters import declare_options, describe

_Options = TypeVar("_Options")


def declare(node: Node, name: str, option: Option) -> Any:
    return declare_options(node, {name: option}, read_only=True)[name]


def declare_all(node: Node, owner: type[_Options]) -> _Options:
    """Declare every option of a dataclass, and return an instance with their values."""
    return owner(**declare_options(node, options_of(owner), read_only=True))


def declare_names(node: Node, name: str, description: str) -> list[str]:
    """Declare a list of names, which is empty unless given. One name serves as a list."""
    descriptor = describe(Option(None, description, str), read_only=True)
    value = node.declare_parameter(name, "", descriptor).value
    values = [value] if value is None or isinstance(value, (str, int, float)) else value
    return [str(each) for each in values if each not in (None, "")]
