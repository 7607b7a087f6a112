"""What the requester does: sending, replacing and withdrawing cells."""
