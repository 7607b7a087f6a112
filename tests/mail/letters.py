from datetime import UTC, datetime

from coordination.mail import outbox

NOW = datetime(2027, 1, 11, 10, tzinfo=UTC)
OURS, THEIRS = "coordination@lva.example", "coordination@est.example"


def queue(party, to=(THEIRS,), **changes):
    letter = {"subject": "Request LVA-2027-0001", "body": "Dear colleagues", "kind": "request", "now": NOW}
    return outbox.queue(party, to=to, **letter | changes)


def fresh(message):
    message.refresh_from_db()
    return message
