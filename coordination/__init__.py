"""Cross-border coordination of base stations at 3400-3800 MHz."""
