"""Vehicles that speak MAVLink on loopback: the genuine simulators, and a peer that mimics them."""
