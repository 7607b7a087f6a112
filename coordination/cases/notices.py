"""What the attachments of the neighbour's message ask for, and which of it we already have."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date

from django.utils import timezone

from coordination.arrangement.cell import Cell
from coordination.arrangement.storage import dump
from coordination.cases.models import Request, RequestedCell, Status
from coordination.formats.exchange import Action, Entry, Submission
from coordination.formats.problems import BadInput
from coordination.formats.reader import read_cells, recognise
from coordination.formats.text import one_line, shortened
from coordination.mail import inbox
from coordination.mail.models import Incoming
from coordination.parties.models import Party
from coordination.register.context import context_on

FORMS = ("sheet", "itu-xml", "itu")  # where files repeat a cell, the one that rounds least is used


@dataclass
class Notices:
    """The cells of one Party in some files, each once."""

    entries: dict[str, Entry] = field(default_factory=dict)  # to add or modify, by ref
    fingerprints: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    removals: dict[str, Action] = field(default_factory=dict)  # to withdraw or suppress, by ref
    reference: str = ""
    round: int | None = None
    sent_on: date | None = None
    unreadable: list[str] = field(default_factory=list)

    def add(self, submission: Submission, sender: Party) -> None:
        if submission.sender not in ("", sender.code):
            return  # our own notice, sent back
        for entry in submission.entries:
            ref = _ref(entry)
            if entry.action in (Action.WITHDRAW, Action.SUPPRESS):
                self.removals.setdefault(ref, entry.action)
            elif entry.cell and entry.cell.country == sender.code:
                self.entries.setdefault(ref, replace(entry, ref=ref, cell=replace(entry.cell, ref=ref)))
                self.fingerprints[ref].append(fingerprint(entry.cell))
        self.reference = self.reference or submission.reference
        self.round = self.round or submission.round
        self.sent_on = self.sent_on or submission.sent_on

    def only(self, refs: list[str]) -> "Notices":
        return replace(self, entries={ref: self.entries[ref] for ref in refs})


def _ref(entry: Entry) -> str:
    """The ref of the cell that an entry acts on. Each antenna of a notice keeps its own suffix."""
    if entry.action == Action.ADD or not entry.target_ref:
        return entry.ref
    _notice, slash, antenna = entry.ref.rpartition("/")
    has_antenna = (
        entry.cell and slash and antenna.isdigit() and not entry.target_ref.endswith(slash + antenna)
    )
    return f"{entry.target_ref}/{antenna}" if has_antenna else entry.target_ref


def fingerprint(cell: Cell) -> str:
    """The same for the same radio parameters. Names are left out, since the text notice drops their marks."""
    values = dump(replace(cell, ref="", site="", operator="", pattern=None))
    return hashlib.sha256(repr((values, cell.pattern and cell.pattern.digest)).encode()).hexdigest()[:20]


def in_message(message: Incoming, sender: Party, forms: tuple[str, ...] = FORMS) -> Notices:
    """The ITU notices and Annex 3 sheets that a message carries about the sender's cells."""
    context = context_on(timezone.localdate(message.arrived_at))
    found = [(form, file) for file in inbox.attachments(message) if (form := recognise(file.data)) in forms]
    notices = Notices()
    for _form, file in sorted(found, key=lambda pair: forms.index(pair[0])):
        try:
            notices.add(read_cells(file.data, context=context), sender)
        except BadInput as bad:
            notices.unreadable.append(f"{file.name}: {shortened(one_line(str(bad)), 400)}")
    if message.kind == "request":  # another installation says so in its headers too
        notices.reference = message.details.get("reference", notices.reference)
    notices.reference = shortened(one_line(notices.reference), 100)
    if notices.round is not None and not 0 < notices.round < 10_000:
        notices.round = None
    return notices


def request_named(notices: Notices, sender: Party) -> Request | None:
    if not notices.reference:
        return None
    return Request.objects.filter(sender=sender, their_reference__iexact=notices.reference).last()


def known_cells(sender: Party, refs: list[str]) -> dict[str, list[RequestedCell]]:
    """Each time that the sender has asked for these cells, the latest last."""
    wanted, known = set(refs), defaultdict(list)
    cells = RequestedCell.objects.filter(round__request__sender=sender).select_related("round__request")
    for cell in (cells.filter(ref__in=wanted) if len(wanted) < 500 else cells).order_by("pk"):
        if cell.ref in wanted:
            known[cell.ref].append(cell)
    return known


def is_repeat(notices: Notices, ref: str, history: list[RequestedCell]) -> bool:
    """Whether a notice only says again what we have, as one attached to a reminder does."""
    same = [cell for cell in history if set(cell.fingerprints) & set(notices.fingerprints[ref])]
    # An ADD with the parameters of an earlier round is that round's notice; a MODIFY goes back to them.
    return any(
        cell.status != Status.WITHDRAWN if cell is history[-1] else notices.entries[ref].action == Action.ADD
        for cell in same
    )


def removal_targets(notices: Notices, sender: Party) -> dict[RequestedCell, Action]:
    """The cells that WITHDRAW and SUPPRESS notices name. A notice's ref covers each of its antennas."""
    if not notices.removals:
        return {}
    cells = RequestedCell.objects.filter(round__request__sender=sender, current=True)
    if named := request_named(notices, sender):
        cells = cells.filter(round__request=named)
    latest = {cell.ref: cell for cell in cells.select_related("round__request").order_by("pk")}
    actions = {
        ref: notices.removals.get(ref) or notices.removals.get(ref.rpartition("/")[0]) for ref in latest
    }
    return {latest[ref]: action for ref, action in actions.items() if action}
