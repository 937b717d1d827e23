"""Fly an autopilot as a member of the fleet: the MAVLink back end of the vehicle interface."""
