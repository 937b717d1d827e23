"""ArduCopter and PX4 over MAVLink: upload a sortie, or fly one as a member of the fleet."""
