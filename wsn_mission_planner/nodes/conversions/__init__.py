"""Between ROS messages and the package's own values."""
