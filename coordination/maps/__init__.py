"""What every map shares: its ground, its symbols, lists of cells and the contours of a field."""
