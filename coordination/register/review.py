"""The cells at which an officer must look: those that need a request, and those in doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.pages.tasks import Task
from coordination.parties import audit
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, User
from coordination.register.models import Doubt, RegisteredCell, Standing
from coordination.register.standing import Change, record, under_agreement


def uncovered(party: Party) -> QuerySet[RegisteredCell]:
    """Our cells that need a request. Those that a lapse exposed are listed with its arrangement."""
    cells = RegisteredCell.objects.filter(
        party=party, country=party.code, standing=Standing.NEEDS_COORDINATION
    )
    return cells.filter(assessment__lapse=None).order_by("ref")


def doubts(party: Party) -> QuerySet[Doubt]:
    return Doubt.objects.filter(cell__party=party, settled_at=None).order_by("kind", "cell__ref")


def tasks(party: Party, now: datetime) -> Iterator[Task]:
    url = reverse("drafts:review")
    if count := uncovered(party).count():
        title = ngettext(
            "One cell needs coordination, and none has been asked for: {refs}",
            "{count} cells need coordination, and none has been asked for: {refs}",
            count,
        ).format(count=count, refs=_some(uncovered(party).values_list("ref", flat=True)))
        yield Task(
            title=title,
            url=url,
            detail=_("See why, make a draft, and send the request."),
            urgent=True,
        )
    titles = {
        Doubt.Kind.TWO_REQUESTS: _("These cells wait in more than one request: {refs}"),
        Doubt.Kind.CONDITIONS: _("The upgrade found cells that changed under conditions in text: {refs}"),
    }
    for kind, title in titles.items():
        if refs := _some(doubts(party).filter(kind=kind).values_list("cell__ref", flat=True)):
            yield Task(
                title=title.format(refs=refs),
                url=f"{url}#{kind}",
                detail=_("They keep their standing. Look them over."),
            )


def _some(refs: QuerySet[RegisteredCell, str] | QuerySet[Doubt, str], most: int = 8) -> str:
    first = list(refs[: most + 1])
    return ", ".join([*first[:most], "…"] if len(first) > most else first)


@transaction.atomic
def settle(party: Party, unmet: Sequence[int], *, by: User, now: datetime) -> int:
    """Settles every doubt, and gives their number.

    A cell under conditions is said to meet them, unless `unmet` has the key of its doubt.
    """
    lock_parties()
    open_doubts = list(doubts(party).select_related("cell__assessment", "cell__agreed"))
    record(party, _changes(open_doubts, set(unmet), by, now), now)
    doubts(party).update(settled_at=now, settled_by=by)
    if open_doubts:
        audit.record(
            by, _("Settled the cells that were in doubt: {count}.").format(count=len(open_doubts)), now
        )
    return len(open_doubts)


def _changes(open_doubts: Sequence[Doubt], unmet: set[int], by: User, now: datetime) -> Iterator[Change]:
    for doubt in open_doubts:
        cell, agreed = doubt.cell, doubt.cell.agreed
        as_found = cell.standing == Standing.AGREED_WITH_CONDITIONS and cell.reference in doubt.references
        if doubt.kind != Doubt.Kind.CONDITIONS or not (agreed and as_found):
            continue
        if doubt.pk in unmet:
            note = _("It does not meet the conditions of {reference}.").format(reference=agreed.reference)
            yield Change(
                assessment=cell.assessment, standing=Standing.NEEDS_COORDINATION, note=note, at=now, by=by
            )
        else:
            yield replace(under_agreement(agreed, cell.assessment, agreed.at, by), vouched=True)
