"""The calculation report of one cell."""
