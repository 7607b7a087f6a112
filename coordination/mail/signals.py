"""How the apps above learn what became of their mail. Each carries `message` and `now`."""

from django.dispatch import Signal

# Within the transaction: ours was sent or recorded as sent, first failed to leave, or lost a recipient.
changed = Signal()

# After the commit of a new message of ours.
queued = Signal()

# Within the transaction: theirs was seen again, and had arrived earlier than `before`.
redated = Signal()
