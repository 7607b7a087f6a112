"""The letters about a complaint. Their text is in templates/interference/letters/."""

from functools import partial

from django.utils.translation import gettext_lazy as _

from coordination.cases.letters import letter

_MEANINGS = {
    "nature": _("The nature of the interference"),
    "frequency": _("The frequency measured, with its date and time"),
    "field": _("The median field strength, and how it was measured"),
    "action": _("The action requested"),
    "note": _("The officer's own text"),
    "reported_on": _("The date of the report"),
}
_letter = partial(letter, meanings=_MEANINGS)

REPORT = _letter(
    "complaint",
    _("Complaint: report of harmful interference"),
    "interference/letters/report.txt",
    ["nature", "frequency", "field", "action", "note"],
)
ACKNOWLEDGEMENT = _letter(
    "complaint-acknowledgement",
    _("Complaint: acknowledgement"),
    "interference/letters/acknowledgement.txt",
    ["reported_on", "note"],
)
MEASURES = _letter(
    "complaint-measures",
    _("Complaint: measures taken"),
    "interference/letters/measures.txt",
    ["reported_on", "note"],
)
FOLLOW_UP = _letter(
    "complaint-follow-up",
    _("Complaint: follow-up"),
    "interference/letters/follow_up.txt",
    ["reported_on", "note"],
)
CLOSURE = _letter(
    "complaint-closure", _("Complaint: closure"), "interference/letters/closure.txt", ["reported_on", "note"]
)

ALL = (REPORT, ACKNOWLEDGEMENT, MEASURES, FOLLOW_UP, CLOSURE)
