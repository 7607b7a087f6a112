"""Every cell that a Party knows, with its standing and history."""
