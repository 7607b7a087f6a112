"""Warnings by e-mail to a Party's own staff."""

from collections.abc import Sequence
from datetime import datetime

from django.utils import translation

from coordination.formats.mime import is_address
from coordination.formats.text import one_line
from coordination.mail import outbox
from coordination.mail.templating import fill
from coordination.pages.links import link
from coordination.parties.models import Party, Role, User
from coordination.words import Statement

KIND = "warning"

Paragraph = Statement | str | list[Statement]  # a list is written with a dash before each entry


def warn(
    party: Party,
    *,
    subject: Statement | str,
    body: Statement | str | Sequence[Paragraph],
    now: datetime,
    path: str = "",
    officer: User | None = None,
) -> None:
    """Ends with a link to the page at `path`. Without a mail server, the first page is the only warning."""
    # An unusable address must not undo the step of a case that gave rise to the warning.
    if not (outbox.configured() and party.addresses and is_address(party.addresses[0])):
        return
    personal = officer.email if officer and officer.is_active else ""
    to = list(filter(is_address, [*party.addresses, personal]))
    paragraphs = [body] if isinstance(body, Statement | str) else filter(None, body)
    with translation.override(_language(party, officer)):
        text = fill(
            "mail/letters/warning.txt",
            subject=one_line(str(subject)),
            paragraphs=[_worded(each) for each in paragraphs],
            link=link(path) if path else "",
        )
    outbox.queue(
        party, to=to, subject=text.subject, body=text.body, kind=KIND, now=now, automatic=True, internal=True
    )


def _language(party: Party, officer: User | None) -> str:
    """The responsible officer's, or else that of the Party's first admin who has chosen one."""
    admins = party.users.filter(role=Role.ADMIN, is_active=True).order_by("pk")
    return next((each.language for each in (officer, *admins) if each and each.language), "en")


def _worded(paragraph: Paragraph) -> str:
    return "\n".join(f"- {each}" for each in paragraph) if isinstance(paragraph, list) else str(paragraph)
