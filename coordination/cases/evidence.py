"""One download that proves what was asked, when, and what came back."""

import hashlib
import io
import json
import re
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.formats import date_format

from coordination.arrangement.storage import dump
from coordination.cases import correspondence
from coordination.cases.models import Case, Document, Event
from coordination.cases.phrases import day
from coordination.formats import mime
from coordination.formats.pdf import document as pdf
from coordination.formats.text import without_marks
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.models import Party
from coordination.requests import conditions
from coordination.requests.clock import proof
from coordination.requests.models import Request, RequestedCell
from coordination.workbench.reports import calculation_report

REPORTS_AT_MOST = 50  # beyond this a cell has its calculation as JSON only

File = tuple[str, bytes]

outcomes: dict[str, Callable[[pdf.Pdf, Case], None]] = {}
"""An app above writes the outcome of its own kind of case."""


def bundle(case: Case, party: Party, now: datetime) -> bytes:
    """A zip file of what the Party may see, less its private notes."""
    events = (
        case.events.seen_by(party).exclude(kind__in=["note", "reason"]).select_related("by").order_by("pk")
    )
    request = Request.objects.filter(pk=case.pk).first()
    sums: dict[str, str] = {}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:

        def add(name: str, data: bytes) -> None:
            archive.writestr(
                zipfile.ZipInfo(name, timezone.localtime(now).timetuple()[:6]), data, archive.compression
            )
            sums[name] = hashlib.sha256(data).hexdigest()

        for files in (_messages(case, party), _documents(events), _calculations(request, party)):
            for name, data in files:
                add(name, data)
        add(f"{case.reference}.pdf", _record(case, request, party, events, sums, now))
        add("SHA256SUMS", "".join(f"{digest}  {name}\n" for name, digest in sums.items()).encode())
    return buffer.getvalue()


def _safe(name: str) -> str:
    """A name that every file system takes. The numbers in front keep names apart."""
    return re.sub(r"[^A-Za-z0-9._-]+", "_", without_marks(name))[-80:].strip(".")


def _messages(case: Case, party: Party) -> Iterator[File]:
    exchanged: list[tuple[datetime, str, Outgoing | Incoming]] = [
        (letter.sent_at or letter.created_at, f"{letter.kind}-from-{letter.party_id}", letter)
        for letter in correspondence.letters(case)
        if letter.sent_at or letter.internal
    ]
    arrived = Incoming.objects.filter(filings__case=case, party=party).defer("raw").order_by("pk")
    exchanged += [(message.arrived_at, "received", message) for message in arrived]
    for number, (when, label, message) in enumerate(sorted(exchanged, key=lambda each: each[0]), 1):
        stem, raw = f"messages/{number:03}-{timezone.localdate(when)}-{_safe(label)}", bytes(message.raw)
        yield stem + mime.suffix(raw), raw
        for index, file in enumerate(mime.read(raw).attachments, 1):
            yield f"{stem}/{index}-{_safe(file.name)}", file.data


def _documents(events: QuerySet[Event]) -> Iterator[File]:
    for number, document in enumerate(Document.objects.filter(event__in=events).order_by("pk"), 1):
        yield f"documents/{number:03}-{_safe(document.name)}", bytes(document.data)


def _cells(request: Request) -> QuerySet[RequestedCell]:
    return RequestedCell.objects.filter(round__request=request).select_related("round", "submitted", "review")


def _calculations(request: Request | None, party: Party) -> Iterator[File]:
    for number, cell in enumerate(_cells(request) if request else (), 1):
        if own := cell.assessment_of(party):
            stem = f"calculations/{number:03}-round-{cell.round.number}-{_safe(cell.ref)}"
            stored = {"checked_at": own.created_at.isoformat(), "cell": dump(own.cell), "result": own.result}
            yield f"{stem}.json", json.dumps(stored, ensure_ascii=False, indent=1).encode()
            if request and number <= REPORTS_AT_MOST:
                yield f"{stem}.pdf", calculation_report(own, reference=request.reference)


def _moment(when: datetime) -> str:
    return date_format(timezone.localtime(when), "DATETIME_FORMAT")


def _record(
    case: Case,
    request: Request | None,
    party: Party,
    events: QuerySet[Event],
    sums: dict[str, str],
    now: datetime,
) -> bytes:
    document = pdf.Pdf(f"Record of {case.get_kind_display().lower()} {case.reference}")
    document.letterhead(party.administration)
    document.title()
    about = [("From", case.sender.administration), ("To", case.recipient.administration)]
    about += [("Their reference", case.their_reference)] if case.their_reference else []
    about += [("Arrangement", f"version {request.treaty_version}")] if request else []
    document.key_values([*about, ("Drawn up", f"{_moment(now)}. All times are those of Riga and Tallinn.")])
    if request:
        _outcome(document, request, party, now)
    else:
        outcomes[case.kind](document, case)
    document.heading("Timeline")
    rows = [(_when(event), event.by or "", _what(event)) for event in events if event.kind != proof.KIND]
    document.table(("When", "Who", "What, and why"), rows, widths=(1.5, 1.1, 4.4))
    document.heading("Files and their SHA-256 checksums")
    document.note("To check them, run “sha256sum -c SHA256SUMS” in the unpacked folder.")
    document.table((), [(f"{name}\n{digest}",) for name, digest in sums.items()], widths=(1,))
    return document.render()


def _when(event: Event) -> str:
    later = timezone.localdate(event.recorded_at) != timezone.localdate(event.at)
    return _moment(event.at) + (f"\nrecorded {day(event.recorded_at)}" if later else "")


def _what(event: Event) -> str:
    return str(event.text) + (f"\nReason: {event.reason}" if event.reason and not event.private_to_id else "")


def _outcome(document: pdf.Pdf, request: Request, party: Party, now: datetime) -> None:
    for round in request.rounds.all():
        document.heading(f"Round {round.number}")
        if clock := round.clock:
            reminder = f" The reminder was sent on {day(round.reminded_at)}." if round.reminded_at else ""
            document.paragraph(
                f"Received on {day(clock.received_on)}. Last day: {day(clock.last_day)}.{reminder}"
            )
        else:
            document.paragraph("Not delivered, so it has no clock.")
        rows = [
            (
                cell.ref,
                cell.site,
                cell.get_status_display() if cell.current or cell.decided_at else "Sent again",
                _moment(cell.decided_at) if cell.decided_at else "",
                "\n".join(filter(None, [cell.wording, _pci_violation(cell, party)])),
            )
            for cell in round.cells.all()
        ]
        document.table(("Cell", "Site", "Outcome", "Decided", "Text"), rows, widths=(1.2, 1.1, 1.5, 1.3, 2.2))
        unmet = conditions.unmet(round.cells.all(), party, timezone.localdate(now))
        for cell in round.cells.all():
            if unmet.get(cell.pk):
                document.paragraph(f"{cell.ref} does not meet its conditions. {' '.join(unmet[cell.pk])}")
        for event in (
            request.events.seen_by(party).filter(key__startswith=f"{proof.KIND}:{round.pk}:").order_by("pk")
        ):
            document.heading(f"Proof of the silence, as recorded on {_moment(event.recorded_at)}")
            summary, *messages = str(event.text).split(f"\n{proof.BULLET}")
            document.paragraph(" ".join(summary.splitlines()))
            if messages:
                document.table((), [(each,) for each in messages], widths=(1,))


def _pci_violation(cell: RequestedCell, party: Party) -> str:
    own = cell.assessment_of(party)
    return own.assessment.pci.sentence if own and own.pci == "violation" else ""
