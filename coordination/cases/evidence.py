"""One download that proves what was asked, when, and what came back."""

import hashlib
import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases import correspondence, kinds
from coordination.cases.kinds import File
from coordination.cases.models import Case, Document, Event
from coordination.cases.phrases import day, moment
from coordination.formats import mime
from coordination.formats.pdf import document as pdf
from coordination.formats.text import without_marks
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.models import Party


def bundle(case: Case, party: Party, now: datetime) -> bytes:
    """A zip file of what the Party may see, less its private notes."""
    private = ("note", "reason", *kinds.of(case).events_in_confidence)
    events = case.events.seen_by(party).exclude(kind__in=private).select_related("by").order_by("pk")
    sums: dict[str, str] = {}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:

        def add(name: str, data: bytes) -> None:
            archive.writestr(
                zipfile.ZipInfo(name, timezone.localtime(now).timetuple()[:6]), data, archive.compression
            )
            sums[name] = hashlib.sha256(data).hexdigest()

        for files in (_messages(case, party), _documents(events), kinds.of(case).evidence_files(case, party)):
            for name, data in files:
                add(name, data)
        add(f"{case.reference}.pdf", _record(case, party, events, sums, now))
        add("SHA256SUMS", "".join(f"{digest}  {name}\n" for name, digest in sums.items()).encode())
    return buffer.getvalue()


def safe_name(name: str) -> str:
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
        stem, raw = f"messages/{number:03}-{timezone.localdate(when)}-{safe_name(label)}", bytes(message.raw)
        yield stem + mime.suffix(raw), raw
        for index, file in enumerate(mime.read(raw).attachments, 1):
            yield f"{stem}/{index}-{safe_name(file.name)}", file.data


def _documents(events: QuerySet[Event]) -> Iterator[File]:
    for number, document in enumerate(Document.objects.filter(event__in=events).order_by("pk"), 1):
        yield f"documents/{number:03}-{safe_name(document.name)}", bytes(document.data)


def _record(
    case: Case,
    party: Party,
    events: QuerySet[Event],
    sums: dict[str, str],
    now: datetime,
) -> bytes:
    kind = kinds.of(case)
    document = pdf.Pdf(kind.record_title(case))
    document.letterhead(party.administration)
    document.title()
    about = [(_("From"), case.sender.administration), (_("To"), case.recipient.administration)]
    about = [] if case.is_domestic else about
    about += [(_("Their reference"), case.their_reference)] if case.their_reference else []
    about += kind.particulars(case)
    drawn_up = _("{moment}. All times are those of Riga and Tallinn.").format(moment=moment(now))
    document.key_values([*about, (_("Drawn up"), drawn_up)])
    kind.write_outcome(document, case, party, now)
    document.heading(_("Timeline"))
    shown = events.exclude(kind__in=kind.events_in_outcome)
    rows = [(_when(event), event.by or "", _what(event)) for event in shown]
    document.table((_("When"), _("Who"), _("What, and why")), rows, widths=(1.5, 1.1, 4.4))
    document.heading(_("Files and their SHA-256 checksums"))
    document.note(_("To check them, run “sha256sum -c SHA256SUMS” in the unpacked folder."))
    document.table((), [(f"{name}\n{digest}",) for name, digest in sums.items()], widths=(1,))
    return document.render()


def _when(event: Event) -> str:
    lines = [moment(event.at)]
    if timezone.localdate(event.recorded_at) != timezone.localdate(event.at):
        lines.append(_("recorded {day}").format(day=day(event.recorded_at)))
    return "\n".join(lines)


def _what(event: Event) -> str:
    lines = [str(event.text)]
    if event.reason and not event.private_to_id:
        lines.append(_("Reason: {reason}").format(reason=event.reason))
    return "\n".join(lines)
