"""A request's part of the evidence: its outcome, and the calculations behind it."""

import json
from collections.abc import Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.storage import dump, worded
from coordination.cases.evidence import safe_name
from coordination.cases.kinds import File
from coordination.cases.phrases import day, moment
from coordination.formats.pdf import document as pdf
from coordination.parties.models import Party
from coordination.requests import conditions
from coordination.requests.clock import proof
from coordination.requests.models import Request, RequestedCell
from coordination.workbench.reports import calculation_report

REPORTS_AT_MOST = 50  # beyond this a cell has its calculation as JSON only


def _cells(request: Request) -> QuerySet[RequestedCell]:
    return RequestedCell.objects.filter(round__request=request).select_related("round", "submitted", "review")


def calculations(request: Request, party: Party) -> Iterator[File]:
    for number, cell in enumerate(_cells(request), 1):
        if own := cell.assessment_of(party):
            stem = f"calculations/{number:03}-round-{cell.round.number}-{safe_name(cell.ref)}"
            stored = {
                "checked_at": own.created_at.isoformat(),
                "cell": dump(own.cell),
                "result": worded(own.result),
            }
            yield f"{stem}.json", json.dumps(stored, ensure_ascii=False, indent=1).encode()
            if number <= REPORTS_AT_MOST:
                yield f"{stem}.pdf", calculation_report(own, reference=request.reference)


def write_outcome(document: pdf.Pdf, request: Request, party: Party, now: datetime) -> None:
    for round in request.rounds.all():
        document.heading(_("Round {number}").format(number=round.number))
        if clock := round.clock:
            text = _("Received on {received}. Last day: {last}.")
            sentences = [text.format(received=day(clock.received_on), last=day(clock.last_day))]
            if round.reminded_at:
                sentences.append(_("The reminder was sent on {day}.").format(day=day(round.reminded_at)))
            document.paragraph(" ".join(sentences))
        else:
            document.paragraph(_("Not delivered, so it has no clock."))
        rows = [
            (
                cell.ref,
                cell.site,
                cell.get_status_display() if cell.current or cell.decided_at else _("Sent again"),
                moment(cell.decided_at) if cell.decided_at else "",
                "\n".join(filter(None, [cell.wording, _pci_violation(cell, party)])),
            )
            for cell in round.cells.all()
        ]
        document.table(
            (_("Cell"), _("Site"), _("Outcome"), _("Decided"), _("Text")),
            rows,
            widths=(1.2, 1.1, 1.5, 1.3, 2.2),
        )
        unmet = conditions.unmet(round.cells.all(), party, timezone.localdate(now))
        for cell in round.cells.all():
            if unmet.get(cell.pk):
                text = _("{ref} does not meet its conditions. {breaches}")
                document.paragraph(text.format(ref=cell.ref, breaches=" ".join(map(str, unmet[cell.pk]))))
        for event in (
            request.events.seen_by(party).filter(key__startswith=f"{proof.KIND}:{round.pk}:").order_by("pk")
        ):
            document.heading(
                _("Proof of the silence, as recorded on {moment}").format(moment=moment(event.recorded_at))
            )
            summary, *messages = str(event.text).split(f"\n{proof.BULLET}")
            document.paragraph(" ".join(summary.splitlines()))
            if messages:
                document.table((), [(each,) for each in messages], widths=(1,))


def _pci_violation(cell: RequestedCell, party: Party) -> str:
    own = cell.assessment_of(party)
    return str(own.assessment.pci.sentence) if own and own.pci == "violation" else ""
