"""How the apps above learn what became of their mail. Each carries `message`, an Outgoing, and `now`."""

from django.dispatch import Signal

# Within the transaction: it was sent or recorded as sent, first failed to leave, or lost a recipient.
changed = Signal()

# After the commit of a new message.
queued = Signal()
