"""An operator's list of cells, from its upload until it is submitted."""
