"""An upload becomes a message only once its arrival is confirmed, because that date starts a clock."""

from datetime import datetime, timedelta

from coordination.mail import inbox
from coordination.mail.models import Incoming, Upload
from coordination.parties.models import User

KEPT = timedelta(days=1)  # also after it is confirmed, so that a second click finds it


def hold(raw: bytes, *, by: User, now: datetime) -> Upload:
    Upload.objects.filter(created_at__lt=now - KEPT).delete()
    return Upload.objects.create(user=by, raw=raw, created_at=now)


def confirm(upload: Upload, *, arrived_at: datetime, now: datetime) -> Incoming:
    return inbox.receive(
        bytes(upload.raw), arrived_at=arrived_at, now=now, party=upload.user.party, by_hand=True
    )
