"""The administrations, their users, and the Arrangement's versions."""
