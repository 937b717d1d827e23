"""Start the nodes of a mission: from a launch file, or as child processes."""
