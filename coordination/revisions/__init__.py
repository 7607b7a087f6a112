"""Proposing and previewing a revision or a cancellation of the Arrangement (5.1, 5.2)."""
