"""Sending a complaint, with its Appendix 10 report."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.cases import correspondence, references, timeline
from coordination.cases.letters import compose
from coordination.formats.appendix10 import documents as appendix10_documents
from coordination.formats.appendix10 import exchange as appendix10_exchange
from coordination.formats.appendix10 import report as appendix10
from coordination.formats.appendix10.report import Report
from coordination.formats.mime import Attachment
from coordination.formats.readings.reader import write_readings
from coordination.interference import editing, letters
from coordination.interference.models import Complaint, Draft
from coordination.mail.models import Outgoing
from coordination.parties.models import User
from coordination.treaty.versions import require_in_force
from coordination.words import say


@dataclass(frozen=True)
class Format:
    label: object
    ending: str
    content_type: str
    write: Callable[[Report], bytes]

    def file(self, report: Report) -> Attachment:
        return Attachment(f"{report.reference}-{self.ending}", self.content_type, self.write(report))


FORMATS = {
    "pdf": Format(
        gettext_lazy("Appendix 10 report (PDF)"),
        "report.pdf",
        "application/pdf",
        appendix10_documents.write_pdf,
    ),
    "text": Format(
        gettext_lazy("Appendix 10 report (text)"),
        "report.txt",
        "text/plain; charset=utf-8",
        appendix10_documents.write_text,
    ),
    "csv": Format(
        gettext_lazy("Readings (CSV)"),
        "readings.csv",
        "text/csv; charset=utf-8",
        lambda report: write_readings(report.judgement.readings),
    ),
}
_FOR_INSTALLATIONS = Format("", "complaint.json", "application/json", appendix10_exchange.write_complaint)


def obstacles(draft: Draft) -> list[str]:
    """What keeps a draft from being sent."""
    found = list(map(str, draft.judgement.reasons))
    if not draft.emission.frequency_mhz:
        found.append(_("The particulars lack the frequency measured."))
    if not draft.stated.get("nature"):
        found.append(_("The particulars lack the nature of the interference."))
    return found


def send(draft: Draft, *, note: str = "", by: User, now: datetime, seen: int | None = None) -> Outgoing:
    """Opens the case and queues its report. The items are fixed as they are sent."""
    require_in_force(timezone.localdate(now))
    with editing.changing(draft, seen):
        draft.keep(editing.judged(draft.judgement.readings, now))  # by the rule and the border of today
        if found := obstacles(draft):
            raise ValidationError(found)
        case = Complaint(
            kind=Complaint.KIND,
            reference=references.issue(Complaint.KIND, draft.sender, now),
            sender=draft.sender,
            recipient=draft.sender.neighbour(),
            created_at=now,
            reported_on=timezone.localdate(now),
            observed=draft.observed,
            stated=appendix10.filled(draft.report()),
        )
        case.keep(draft.judgement)
        case.save()
        draft.sent_as = case
        timeline.adopt(case, by)
        letter = _letter(case, note, now)
        text = say("complaint.sent", party=case.recipient, field=case.stated["source_field"])
        timeline.record(case, "reported", text, now, by=by, outgoing=letter)
    return letter


def _letter(case: Complaint, note: str, now: datetime) -> Outgoing:
    items, report = case.stated, case.report()
    text = compose(
        letters.REPORT,
        case,
        case.sender,
        nature=items["nature"],
        frequency=items["source_frequency"],
        field=items["source_field"],
        action=items.get("action", ""),
        note=note,
    )
    files = [each.file(report) for each in (*FORMATS.values(), _FOR_INSTALLATIONS)]
    return correspondence.send(case, case.sender, "complaint", text, now, attachments=files)
