"""An operator's mailed lists: one that waits for its decision letter, and a new one that needs mending."""

from dataclasses import replace
from datetime import datetime, timedelta

from django.utils import timezone

from coordination.applications import sending
from coordination.applications.models import Application, LetterKind
from coordination.cases import filing
from coordination.formats import mime
from coordination.formats.cell_table.cells import cell_values
from coordination.formats.table.spreadsheet import XLSX_TYPE, write_xlsx
from coordination.mail import inbox, outbox
from coordination.operators import contacts, rights
from coordination.requests import replies
from coordination.requests.decisions import Decision
from coordination.requests.models import Status
from coordination.requests.outgoing import submission
from coordination.site.demo.cast import cells, user

OPERATOR, PLANNER = "Example Broadband LV", "planning@broadband.example"


def populate(now: datetime) -> None:
    officer, then = user("lva-officer"), now - timedelta(12)
    operator = rights.add_operator(officer.party, OPERATOR, by=officer, now=then)
    address = "Example iela 1\nRīga, LV-1000"
    contacts.save(
        operator, contacts=[("Network planning", PLANNER)], postal_address=address, by=officer, now=then
    )

    first = _mailed("Border sites.xlsx", {"BB-11": ("LV-0101", 60), "BB-12": ("LV-0803", 61)}, then)
    round = submission.submit(first.drafts().get(), by=officer, now=then)
    assert round
    sending.send(sending.prepare(first, LetterKind.FINDINGS, now=then), by=officer, now=then)
    _record_as_sent(first, then)
    agreed = {cell.pk: Decision(Status.AGREED) for cell in round.cells.all()}
    replies.answer(round.request, agreed, by=user("est-officer"), now=now - timedelta(1))

    rows = {"BB-21": ("LV-0201", 200), "BB-22": ("LV-0103", 63), "BB-23": ("LV-0803", 64)}
    _record_as_sent(_mailed("New sites.xlsx", rows, now), now)


def _mailed(name: str, rows: dict[str, tuple[str, int]], when: datetime) -> Application:
    """`rows` has, by ref, the demonstration's cell on whose mast it stands, and its PCI."""
    party = user("lva-officer").party
    table = [
        cell_values(replace(entry.cell, ref=ref, operator=OPERATOR, pci=(pci,), frequency_mhz=3750))
        for ref, (model, pci) in rows.items()
        for entry in cells(model)
        if entry.cell
    ]
    workbook = write_xlsx(list(table[0]), [list(row.values()) for row in table])
    raw = mime.compose(
        sender=PLANNER,
        sender_name=OPERATOR,
        to=party.addresses[:1],
        subject="Cells for coordination",
        body="Please check the attached cells.",
        message_id=f"<{min(rows)}@broadband.example>",
        date=when,
        attachments=[mime.Attachment(name, XLSX_TYPE, workbook)],
    )
    message = inbox.receive(raw, arrived_at=when, now=when, by_hand=True)
    filing.file_new(when)
    return Application.objects.get(lists__message=message)


def _record_as_sent(application: Application, when: datetime) -> None:
    for letter in outbox.unsent().filter(pk__in=application.letters.values("message")).order_by("pk"):
        outbox.record_sent(letter, on=timezone.localdate(when), by=user("lva-officer"), now=when)
