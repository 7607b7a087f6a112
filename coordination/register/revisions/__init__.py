"""Revising and cancelling the Arrangement (5.1, 5.2). The versions themselves are in parties.revisions."""
