"""What revisions and cancellations put on the first page."""

from datetime import date, datetime, timedelta

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.pages.todo_lines import Task
from coordination.parties.models import Party
from coordination.revisions import notifying
from coordination.revisions.models import StepLetter
from coordination.revisions.notifying import summary
from coordination.treaty.models import Proposal
from coordination.treaty.versions import last_day

_NEWS = timedelta(days=14)  # how long a change stays on the page after its day
_TOLD_BY = timedelta(days=60)  # how long the failed letter of a settled proposal stays there
_SOON = timedelta(days=7)


def tasks(party: Party, now: datetime) -> list[Task]:
    today = timezone.localdate(now)
    recent = Q(state=Proposal.State.BINDING, day__gte=today - _NEWS)
    proposals = list(Proposal.objects.filter(Q(state=Proposal.State.OPEN) | recent).select_related("party"))
    if proposals and today > (last := last_day() or today):
        proposals = [each for each in proposals if each.state == Proposal.State.BINDING and each.day <= last]
    return [*_undelivered(party, now), *(_task(proposal, party, today) for proposal in proposals)]


def _undelivered(party: Party, now: datetime) -> list[Task]:
    bounced = StepLetter.objects.filter(event__party=party, message__bounced_at__isnull=False)
    failed = Q(state=Proposal.State.OPEN, events__letters__in=bounced)
    failed |= Q(events__letters__in=bounced.filter(event__at__gte=now - _TOLD_BY))
    return [
        Task(
            title=summary(proposal),
            url=reverse("revisions:proposal", args=[proposal.pk]),
            detail=_("No letter about it has reached the other Party."),
            urgent=True,
        )
        for proposal in Proposal.objects.filter(failed).distinct().order_by("pk")
        if notifying.has_not_reached(proposal.events.latest("pk"))
    ]


def _task(proposal: Proposal, party: Party, today: date) -> Task:
    ours_to_answer = proposal.state == Proposal.State.OPEN and proposal.party_id != party.code
    if ours_to_answer:
        detail = _("Consent to it or decline it.")
    elif proposal.state == Proposal.State.OPEN:
        detail = _("It awaits the other Party's consent.")
    elif proposal.kind == Proposal.Kind.REVISION:
        detail = _("Agreed as version %s. See which of your cells change verdict.") % proposal.version
    else:
        detail = _("It is binding. After that day no new request can be made.")
    return Task(
        title=summary(proposal),
        url=reverse("revisions:proposal", args=[proposal.pk]),
        detail=detail,
        due=proposal.day if proposal.day >= today else None,
        urgent=ours_to_answer and proposal.day - today <= _SOON,
    )
