"""What the attachments of the neighbour's message ask for."""

import hashlib
import re
from dataclasses import dataclass, field, replace
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.likeness import alike
from coordination.formats.exchange import Action, Entry, Submission
from coordination.formats.problems import BadInput
from coordination.formats.reader import read_cells, recognise
from coordination.formats.text import one_line, shortened
from coordination.mail import inbox
from coordination.mail.models import Incoming
from coordination.parties.models import Party
from coordination.register.context import context_on

FORMS = ("sheet", "itu-xml", "itu")  # where files repeat a cell, the one that rounds least is used
ROUNDS = range(1, 10_000)
_UNNAMED = re.compile(r"NOTICE-\d+(/\d+)?")  # the reader's ref for a notice that states none


@dataclass
class Notices:
    """The cells of one Party in some files, each once."""

    entries: dict[str, Entry] = field(default_factory=dict)  # to add or modify, by ref
    removals: dict[str, Action] = field(default_factory=dict)  # to withdraw or suppress, by ref
    returned: set[str] = field(default_factory=set)  # the refs of our own cells, sent back
    reference: str = ""
    round: int | None = None
    sent_on: date | None = None
    unreadable: list[str] = field(default_factory=list)

    def add(self, submission: Submission, sender: Party) -> None:
        theirs = False
        for entry in submission.entries:
            if (entry.cell.country if entry.cell else submission.sender or sender.code) != sender.code:
                self.returned.add(entry.ref)
                continue
            theirs, ref = True, _ref(entry)
            if entry.cell and entry.action in (Action.ADD, Action.MODIFY):
                self._keep(replace(entry, ref=ref, cell=replace(entry.cell, ref=ref)))
            else:
                self.removals.setdefault(ref, entry.action)
        if theirs:
            self.reference = self.reference or shortened(one_line(submission.reference), 100)
            self.sent_on = self.sent_on or submission.sent_on
            if submission.round in ROUNDS:
                self.round = max(self.round or 0, submission.round or 0)

    def _keep(self, entry: Entry) -> None:
        kept = self.entries.setdefault(entry.ref, entry)
        if (kept.action, entry.action) == (Action.ADD, Action.MODIFY):  # the old notice came with the new
            self.entries[entry.ref] = entry
        elif kept.action == entry.action and kept.cell and entry.cell and not alike(kept.cell, entry.cell):
            self.unreadable.append(_("The files disagree about {ref}.").format(ref=entry.ref))

    def only(self, refs: list[str]) -> "Notices":
        return replace(self, entries={ref: self.entries[ref] for ref in refs})


def _ref(entry: Entry) -> str:
    """The ref of the cell that an entry acts on. Each antenna of a notice keeps its own suffix."""
    cell = entry.cell
    if entry.action != Action.ADD and entry.target_ref:
        _notice, slash, antenna = entry.ref.rpartition("/")
        has_antenna = cell and slash and antenna.isdigit() and not entry.target_ref.endswith(slash + antenna)
        return f"{entry.target_ref}/{antenna}" if has_antenna else entry.target_ref
    if cell and _UNNAMED.fullmatch(entry.ref):  # its place in one file would name another cell in the next
        what = (round(cell.latitude, 4), round(cell.longitude, 4), cell.frequency_mhz, cell.azimuth_deg)
        return f"NO-REF-{hashlib.sha256(repr(what).encode()).hexdigest()[:6].upper()}"
    return entry.ref


def in_message(message: Incoming, sender: Party, forms: tuple[str, ...] = FORMS) -> Notices:
    """The ITU notices and Annex 3 sheets that a message carries."""
    found = [(form, file) for file in inbox.attachments(message) if (form := recognise(file.data)) in forms]
    notices = Notices()
    for _form, file in sorted(found, key=lambda pair: forms.index(pair[0])):
        try:
            notices.add(
                read_cells(file.data, context=context_on(timezone.localdate(message.arrived_at))), sender
            )
        except BadInput as bad:
            notices.unreadable.append(f"{file.name}: {shortened(one_line(str(bad)), 400)}")
    return notices
