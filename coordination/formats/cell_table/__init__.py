"""The cells in a table, however its author states their frequencies, powers and positions."""

from coordination.formats.cell_table.entries import Refs, read_entries, read_list
from coordination.formats.cell_table.rules import STATABLE, cell_headers, meanings

__all__ = ["STATABLE", "Refs", "cell_headers", "meanings", "read_entries", "read_list"]
