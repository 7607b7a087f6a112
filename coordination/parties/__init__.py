"""The administrations, their users, and what each user may read and do."""
