"""The letters about a request. Their text is in templates/requests/letters/."""

from dataclasses import replace
from functools import partial

from django.utils.translation import gettext_lazy as _

from coordination.cases.letters import letter

_MEANINGS = {
    "cells": _("The cells concerned, one a line"),
    "summary": _("A few lines that sum up the cells"),
    "count": _("How many cells, as in “3 cells”"),
    "note": _("The officer's own text"),
    "item": _("The item of the Arrangement that sets the periods"),
    "reminder_days": _("Days from receipt to the reminder"),
    "days": _("Days from receipt to the last day"),
    "round": _("The round's number"),
    "received_on": _("The date of receipt"),
    "last_day": _("The last day for a reply"),
    "coordinated_on": _("The first day after the last day"),
    "reminder": _("A sentence on when, or whether, the reminder left"),
    "cause": _("Why the mark no longer stands"),
    "replacement": _("The reference of the request that replaces this one"),
}
_letter = partial(letter, meanings=_MEANINGS)

REQUEST = _letter(
    "request",
    _("Request"),
    "requests/letters/request.txt",
    ["summary", "cells", "count", "note", "item", "reminder_days", "days"],
)
NEW_ROUND = _letter(
    "new-round",
    _("New round"),
    "requests/letters/new_round.txt",
    ["summary", "cells", "count", "note", "round", "item", "reminder_days", "days"],
)
ACKNOWLEDGEMENT = _letter(
    "acknowledgement",
    _("Acknowledgement"),
    "requests/letters/acknowledgement.txt",
    ["cells", "count", "received_on", "last_day"],
)
REMINDER = _letter(
    "reminder",
    _("Reminder"),
    "requests/letters/reminder.txt",
    ["cells", "count", "received_on", "last_day", "item"],
)
REPLY = _letter("reply", _("Reply"), "requests/letters/reply.txt", ["summary", "cells", "count", "note"])
SILENCE = _letter(
    "silence",
    _("Coordination by silence"),
    "requests/letters/silence.txt",
    ["cells", "count", "received_on", "last_day", "coordinated_on", "item", "reminder"],
)
SILENCE_UNDONE = _letter(
    "silence-undone",
    _("Coordination by silence is undone"),
    "requests/letters/silence_undone.txt",
    ["cells", "count", "cause"],
)
WITHDRAWAL = _letter(
    "withdrawal", _("Withdrawal"), "requests/letters/withdrawal.txt", ["cells", "count", "note"]
)
REPLACEMENT = _letter(
    "replacement",
    _("Withdrawal in favour of a new request"),
    "requests/letters/replacement.txt",
    ["cells", "count", "note", "replacement"],
)
GIVING_UP = _letter(
    "giving-up", _("Giving up cells"), "requests/letters/giving_up.txt", ["cells", "count", "note"]
)

_CONSULTATION = letter(
    "consultation",
    _("Asking an operator for its view, in English"),
    "requests/letters/consultation.txt",
    ["operator", "cells", "answer_by", "note"],
    meanings=_MEANINGS
    | {
        "operator": _("The operator's name"),
        "cells": _("Each requested cell, with the operator's cells that it affects"),
        "answer_by": _("The day by which we ask for its view"),
    },
)
CONSULTATIONS = {
    language: replace(_CONSULTATION, key=f"consultation-{language}", title=title, language=language)
    for language, title in (
        ("en", _CONSULTATION.title),
        ("lv", _("Asking an operator for its view, in Latvian")),
        ("et", _("Asking an operator for its view, in Estonian")),
    )
}

ALL = (
    REQUEST,
    NEW_ROUND,
    ACKNOWLEDGEMENT,
    REMINDER,
    REPLY,
    SILENCE,
    SILENCE_UNDONE,
    WITHDRAWAL,
    REPLACEMENT,
    GIVING_UP,
    *CONSULTATIONS.values(),
)
