"""What the letters about a complaint say. An admin can reword each for their own Party."""

from functools import partial

from coordination.requests import letters

_letter = partial(
    letters.letter,
    placeholders={
        "nature": "The nature of the interference",
        "frequency": "The frequency measured, with its date and time",
        "field": "The median field strength, and how it was measured",
        "action": "The action requested",
        "reported_on": "The date of the report",
        "note": "The officer's own text",
    },
)

REPORT = _letter(
    "complaint",
    "Complaint: report of harmful interference",
    "Report of harmful interference $reference",
    "Under our Arrangement on the use of the band 3400-3800 MHz in border areas, we report harmful "
    "interference.\n\n$nature\n\nFrequency: $frequency\nField strength: $field\n\n$action\n\n$note\n\n"
    "The report in the form of Appendix 10 of the Radio Regulations is attached as a PDF and as text, with "
    "the readings as a table. Please acknowledge it, and keep the reference in your reply.",
)
ACKNOWLEDGEMENT = _letter(
    "complaint-acknowledgement",
    "Complaint: acknowledgement",
    "Acknowledgement of interference report $reference",
    "We have received your report of harmful interference $reference of $reported_on. We are investigating "
    "it, and will tell you the measures taken.\n\n$note",
)
MEASURES = _letter(
    "complaint-measures",
    "Complaint: measures taken",
    "Measures taken on interference report $reference",
    "We have investigated your report of harmful interference $reference of $reported_on.\n\n$note\n\n"
    "Please tell us whether the interference has ceased.",
)
FOLLOW_UP = _letter(
    "complaint-follow-up",
    "Complaint: follow-up",
    "Follow-up to interference report $reference",
    "Our report of harmful interference $reference of $reported_on is still open.\n\n$note",
)
CLOSURE = _letter(
    "complaint-closure",
    "Complaint: closure",
    "Closure of interference report $reference",
    "We close our report of harmful interference $reference of $reported_on.\n\n$note\n\n"
    "Thank you for your cooperation.",
)
