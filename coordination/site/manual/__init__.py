"""The manual in docs/, served as the Help of every page."""
