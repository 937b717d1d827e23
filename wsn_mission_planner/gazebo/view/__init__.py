"""The mission as it unfolds, drawn in Gazebo's window."""
