"""What the letters about a request say. An admin can reword each for their own Party."""

from coordination.cases.models import Case
from coordination.mail.wording import Wording, register, render
from coordination.parties.models import Party

_COMMON = {
    "reference": "The case's reference, and the other Party's where it differs",
    "sender": "Your administration's name",
    "addressee": "The other administration's name",
}
_PLACEHOLDERS = {
    "cells": "The cells concerned, one a line",
    "count": "How many cells, as in “3 cells”",
    "note": "The officer's own text",
    "round": "The round's number",
    "received_on": "The date of receipt",
    "reminder_on": "The day of the reminder",
    "last_day": "The last day for a reply",
    "coordinated_on": "The first day after the last day",
    "item": "The item of the Arrangement that sets the periods",
    "reminder_days": "Days from receipt to the reminder",
    "days": "Days from receipt to the last day",
    "reminder": "A sentence on when, or whether, the reminder left",
    "replacement": "The reference of the request that replaces this one",
    "cause": "Why the mark no longer stands",
}


def letter(
    key: str, title: str, subject: str, text: str, placeholders: dict[str, str] = _PLACEHOLDERS
) -> Wording:
    """Registers a letter. It offers those of `placeholders` that its own wording uses."""
    used = {name: about for name, about in placeholders.items() if f"${name}" in subject + text}
    body = f"Dear colleagues,\n\n{text}\n\nYours faithfully,\n$sender\n"
    return register(Wording(key=key, title=title, subject=subject, body=body, placeholders=_COMMON | used))


def compose(wording: Wording, case: Case, party: Party, **values: object) -> tuple[str, str]:
    """The subject and the body of a letter from a Party."""
    reference = case.reference
    if case.their_reference not in ("", reference):
        reference += f" (your {case.their_reference})"
    return compose_without_case(wording, party, reference=reference, **values)


def compose_without_case(wording: Wording, party: Party, **values: object) -> tuple[str, str]:
    common = {"sender": party.administration, "addressee": party.neighbour().administration}
    subject, body = render(party, wording, **{name: str(value) for name, value in (common | values).items()})
    while "\n\n\n" in body:  # where a placeholder was empty
        body = body.replace("\n\n\n", "\n\n")
    return subject, body


_TERMS = (
    "The particulars are attached as ITU notices (T12, as text and as XML) and as the Annex 3 sheet "
    "(as a workbook and as a PDF).\n\n"
    "Under item $item, please reply within $reminder_days days of receipt. A cell for which no reply is "
    "received within $days days is considered coordinated. Please keep the reference in your reply."
)

REQUEST = letter(
    "request",
    "Request",
    "Coordination request $reference: $count",
    "Under our Arrangement on the use of the band 3400-3800 MHz in border areas, we ask for your agreement "
    f"to $count:\n\n$cells\n\n$note\n\n{_TERMS}",
)
NEW_ROUND = letter(
    "new-round",
    "New round",
    "Coordination request $reference, round $round: $count",
    "We send $count of request $reference again, as round $round. The period for a reply starts anew "
    f"for:\n\n$cells\n\n$note\n\n{_TERMS}",
)
ACKNOWLEDGEMENT = letter(
    "acknowledgement",
    "Acknowledgement",
    "Acknowledgement of coordination request $reference",
    "We received your request $reference on $received_on, for $count:\n\n$cells\n\n"
    "The last day for our reply is $last_day. This message confirms receipt only, and is no reply.",
)
REMINDER = letter(
    "reminder",
    "Reminder",
    "Reminder: coordination request $reference",
    "You received our request $reference on $received_on. We have no reply yet for $count:\n\n$cells\n\n"
    "This is the reminder under item $item. The last day for a reply is $last_day.",
)
REPLY = letter(
    "reply",
    "Reply",
    "Reply to coordination request $reference",
    "We reply to your request $reference for $count:\n\n$cells\n\n$note",
)
SILENCE = letter(
    "silence",
    "Notice of coordination by silence",
    "Coordinated by silence: request $reference",
    "Request $reference was received on $received_on, and no reply came by $last_day for $count:\n\n"
    "$cells\n\nUnder item $item, each is considered coordinated from $coordinated_on. $reminder",
)
SILENCE_UNDONE = letter(
    "silence-undone",
    "Notice that a coordination by silence is undone",
    "Correction: request $reference",
    "Our notice of coordination by silence no longer stands for $count of request $reference:\n\n"
    "$cells\n\n$cause",
)
WITHDRAWAL = letter(
    "withdrawal",
    "Withdrawal",
    "Withdrawal from coordination request $reference",
    "We withdraw $count from request $reference:\n\n$cells\n\n"
    "This takes back only what was last asked for each cell, and ends no earlier agreement.\n\n$note",
)
REPLACEMENT = letter(
    "replacement",
    "Withdrawal in favour of a new request",
    "Withdrawal from coordination request $reference",
    "We withdraw $count from request $reference:\n\n$cells\n\n"
    "Our request $replacement follows in its place. This ends no earlier agreement.\n\n$note",
)
GIVING_UP = letter(
    "giving-up",
    "Giving up cells",
    "Cells given up: coordination request $reference",
    "We give up $count of request $reference:\n\n$cells\n\n"
    "This ends every agreement on each, earlier ones included. Before using one again, we will check it as "
    "a new cell.\n\n$note",
)
