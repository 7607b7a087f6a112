"""The cells that an operators' arrangement exposes when it lapses (4.1)."""
