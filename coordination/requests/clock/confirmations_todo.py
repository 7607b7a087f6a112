"""What only an officer can confirm, as lines of the first page."""

from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.cases.phrases import day, listed
from coordination.pages.todo_lines import Task
from coordination.parties.models import Party
from coordination.requests.clock import doubts, gaps, no_mailbox, setbacks
from coordination.requests.models import Doubt, Request


def tasks(party: Party, now: datetime) -> Iterator[Task]:
    page = reverse("requests:confirm")
    if setbacks.awaits_confirmation():
        if marked := list(marked_early(party)):
            detail = _("The system clock has stepped back. A mark made too early holds {cases}.")
        else:
            detail = _("The system clock has stepped back, so it is or was wrong.")
        detail = detail.format(cases=listed(map(str, marked)))
        yield Task(title=_("Confirm today's date"), detail=detail, url=f"{page}#date", urgent=True)
    if gap := gaps.unconfirmed(party).first():
        if held := list(gaps.held_requests(party)):
            detail = _("The backup of {day} was restored. Unsent letters wait, and these are held: {cases}.")
        else:
            detail = _("The backup of {day} was restored. Letters that were unsent then are waiting.")
        detail = detail.format(day=day(gap.backed_up_at), cases=listed(map(str, held)))
        title = _("Confirm what happened after the backup")
        yield Task(title=title, detail=detail, url=f"{page}#gap", urgent=True)
    if rounds := list(doubts.with_doubtful_day_0(party)):
        title = _("Confirm day 0 of {cases}").format(cases=listed(str(each.request) for each in rounds))
        detail = _("The system clock may have been wrong when the receipt was recorded.")
        yield Task(title=title, detail=detail, url=f"{page}#day-0", urgent=True)
    if rounds := no_mailbox.unanswered(party, now):
        yield Task(
            title=_("Has a reply come to {cases}?").format(
                cases=listed(str(each.request) for each in rounds)
            ),
            detail=_("No mailbox is read here, and silence will soon coordinate the waiting cells."),
            url=f"{page}#replies",
            due=rounds[0].request.last_day,
            urgent=True,
        )


def marked_early(party: Party) -> list[Request]:
    held = doubts.unconfirmed(Doubt.Cause.EARLY_MARK).values("round__request")
    return list(Request.of(party).filter(pk__in=held).order_by("pk"))
