"""Complaints of harmful interference (3.4, 3.5)."""
