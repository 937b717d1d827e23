"""A subscription that hears every publisher, whatever its reliability and durability."""

import itertools
from collections import OrderedDict
from collections.abc import Callable, Mapping
from typing import Any

from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message

_KINDS = list(
    itertools.product(
        (ReliabilityPolicy.RELIABLE, ReliabilityPolicy.BEST_EFFORT),
        (DurabilityPolicy.TRANSIENT_LOCAL, DurabilityPolicy.VOLATILE),
    )
)
_REMEMBERED = 50_000


def subscribe_to_any(
    node: Node, message_type: type, topic: str, callback: Callable[[Any, int], None], depth: int
) -> None:
    """Call `callback(message, sent_ns)` once for each message.

    No single subscription gets both the history of a latched publisher and the messages of a
    volatile one, or is reliable and matches a best-effort one. So there are four, and the copies
    are dropped before they are decoded.
    """
    heard: OrderedDict[tuple[int, int], None] = OrderedDict()

    def hear(data: bytes, info: Mapping[str, Any]) -> None:
        key = (info["source_timestamp"], hash(data))
        if key in heard:
            return
        heard[key] = None
        if len(heard) > _REMEMBERED:
            heard.popitem(last=False)
        callback(deserialize_message(data, message_type), info["source_timestamp"])

    for reliability, durability in _KINDS:
        node.create_subscription(
            message_type,
            topic,
            hear,
            QoSProfile(depth=depth, reliability=reliability, durability=durability),
            # Some of the four never match a given publisher, which is no cause for a warning.
            event_callbacks=SubscriptionEventCallbacks(use_default_callbacks=False),
            raw=True,
        )
