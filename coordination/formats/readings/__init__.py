"""The table of readings of field strength (item 3.4)."""
