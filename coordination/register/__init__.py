"""Cells and their stored assessments."""
