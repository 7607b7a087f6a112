"""Propagation, antennas, geography and terrain. No Django and no clock."""
