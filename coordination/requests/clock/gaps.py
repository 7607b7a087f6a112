"""The gap that the restore of an old backup leaves: letters may have left in it, and replies have come."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases import references, timeline
from coordination.mail import outbox, staff
from coordination.mail.models import Outgoing
from coordination.parties import audit
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, User
from coordination.requests.clock import doubts, status
from coordination.requests.models import Doubt, Gap, Request, Round, Sending, Status
from coordination.words import say

LONGEST_MOVE = timedelta(hours=1)  # a backup restored within this is a move between databases
GO_ON = ("reminder", staff.KIND)


@transaction.atomic
def open_after_restore(backed_up_at: datetime, now: datetime, *, overwritten: Iterable[str] = ()) -> bool:
    """Gives whether there is a gap. `overwritten` are the references in the database that was replaced."""
    if abs(now - backed_up_at) <= LONGEST_MOVE:  # a backup from the future has no known age
        return False
    references.skip(backed_up_at, now, overwritten)
    Sending.objects.filter(failed=False).update(failed=True, causes=[say("sending.restored")])
    Outgoing.objects.filter(due_at__isnull=False).exclude(kind__in=GO_ON).update(paused=True)
    text = say("gap.restored", day=timezone.localdate(backed_up_at))
    for party in (party for party in lock_parties() if party.hosted):
        Gap.objects.create(party=party, backed_up_at=backed_up_at, noticed_at=now)
        running = Round.objects.filter(
            request__sender=party, cells__current=True, cells__status=Status.WAITING
        )
        running = running.exclude(pk__in=doubts.unconfirmed(Doubt.Cause.GAP).values("round"))
        rounds = list(running.distinct().order_by("pk"))
        Doubt.objects.bulk_create(Doubt(round=each, cause=Doubt.Cause.GAP, noticed_at=now) for each in rounds)
        for case in Request.objects.filter(pk__in={each.request_id for each in rounds}).order_by("pk"):
            timeline.record(case, "warning", text, now, private_to=party)
            status.settle(case, now)
        staff.warn(party, subject=say("gap.restored_subject"), body=text, now=now)
    return True


def unconfirmed(party: Party) -> QuerySet[Gap]:
    return Gap.objects.filter(party=party, confirmed_at=None).order_by("backed_up_at")


def held_requests(party: Party) -> QuerySet[Request]:
    held = doubts.unconfirmed(Doubt.Cause.GAP).values("round__request")
    return Request.of(party).filter(sender=party, pk__in=held).order_by("pk")


def paused_letters(party: Party) -> QuerySet[Outgoing]:
    return Outgoing.objects.filter(party=party, paused=True, due_at__isnull=False).defer("raw").order_by("pk")


@transaction.atomic
def confirm(*, note: str, by: User, now: datetime) -> None:
    """An officer says that what happened in the gap is on record again. Holds end, and letters leave."""
    lock_parties()
    if not unconfirmed(by.party).update(confirmed_at=now, confirmed_by=by):
        raise ValidationError(_("What happened after the backup has already been confirmed."))
    for case in held_requests(by.party):
        held = doubts.unconfirmed(Doubt.Cause.GAP).filter(round__request=case)
        held.update(confirmed_at=now, confirmed_by=by)
        text = say("gap.confirmed")
        timeline.record(case, "confirmed", text, now, by=by, reason=note)
        status.settle(case, now)
    paused_letters(by.party).update(due_at=outbox.AT_ONCE)
    Outgoing.objects.filter(party=by.party, paused=True).update(paused=False)
    audit.record(by, say("gap.logged"), now)
