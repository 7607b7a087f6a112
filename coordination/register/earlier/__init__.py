"""Entering cells that were coordinated before this installation."""
