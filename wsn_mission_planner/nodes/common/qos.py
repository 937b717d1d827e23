"""The quality of service of each kind of topic, so that both ends agree."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# Routes, receipts, paths and plans: a late subscriber gets the last one.
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)

# Statuses and velocity commands: each replaces the one before.
NEWEST = QoSProfile(depth=1)

# Readings: each one matters.
EVERY = QoSProfile(depth=1000)

# Subscriptions to odometry and batteries, whose publishers may be reliable or not.
MEASURED = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
