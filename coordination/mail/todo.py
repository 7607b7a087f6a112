"""What this app puts on the first page."""

from datetime import datetime

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.mail import outbox
from coordination.pages.todo_lines import Task
from coordination.parties.models import Party


def tasks(party: Party, now: datetime) -> list[Task]:
    return _stuck(party, now) if outbox.configured() else _to_send_by_hand(party)


def _to_send_by_hand(party: Party) -> list[Task]:
    return [
        Task(
            title=_("Send “{subject}”").format(subject=message.subject),
            detail=_("Download the message, send it, and record when it was received."),
            aside=_("A letter must be downloaded and sent by hand."),
            url=message.get_absolute_url(),
            urgent=True,
        )
        for message in outbox.unsent().filter(party=party, internal=False, paused=False).order_by("pk")
        if not outbox.waits_for(message)
    ]


def _stuck(party: Party, now: datetime) -> list[Task]:
    stuck = list(outbox.overdue(now).filter(party=party).order_by("pk").only("last_error", "internal"))
    if not stuck:
        return []
    title = ngettext("{count} message has not left", "{count} messages have not left", len(stuck))
    untried = _("No attempt has been made. Ask your IT staff whether the sweep is running.")
    cause = stuck[0].last_error or untried
    letters = [message for message in stuck if not message.internal]
    return [
        Task(
            title=title.format(count=len(stuck)),
            detail=cause,
            url=f"{reverse('mail:outbox')}?unsent=on",
            urgent=True,
            # One letter is shown with its case. Several point to the server, and get a line of their own.
            matter=letters[0].get_absolute_url() if len(letters) == 1 else "",
            aside=_("A letter has not left. {cause}").format(cause=cause),
        )
    ]
