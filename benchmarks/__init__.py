"""Measurements of speed and memory. Each module runs with `python -m` and fails if it misses a target."""
