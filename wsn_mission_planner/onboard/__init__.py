"""What runs on a drone, without ROS: the state machine and its control."""
