"""What the attachments of a message ask for the neighbour's cells."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import count

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from coordination.arrangement.check import Context
from coordination.arrangement.identity import suffixed
from coordination.arrangement.likeness import alike
from coordination.formats.exchange import Action, Entry, PartlyRead, Submission, Unread
from coordination.formats.problems import BadInput
from coordination.formats.reader import read_cells, recognise
from coordination.formats.text import one_line, shortened
from coordination.mail import inbox
from coordination.mail.models import Incoming
from coordination.parties.models import Party
from coordination.treaty.borders import current_geography
from coordination.treaty.versions import treaty_on

FORMS = ("sheet", "itu-xml", "itu")  # where files repeat a cell, the one that rounds least is used
ROUNDS = range(1, 10_000)
ASKING = (Action.ADD, Action.MODIFY)
_UNNAMED = re.compile(r"NOTICE-\d+(/\d+)?")  # the reader's ref for a notice that states none


@dataclass
class Notices:
    """The cells of one Party in some files, each once."""

    entries: dict[str, Entry] = field(default_factory=dict)  # to add or modify, by ref
    unread: dict[str, Unread] = field(default_factory=dict)  # why some of those entries have no cell
    removals: list[Entry] = field(default_factory=list)  # to withdraw or suppress
    passed_over: dict[str, str] = field(default_factory=dict)  # why, by ref or place: another band, say
    returned: set[str] = field(default_factory=set)  # the refs of our own cells, sent back
    reference: str = ""
    round: int | None = None
    sent_on: date | None = None
    unreadable: list[str] = field(default_factory=list)  # what could not be pinned on any cell

    def add(self, submission: Submission, sender: Party) -> None:
        theirs = False
        in_earlier_files = set(self.entries)
        for entry in submission.entries:
            if (entry.cell.country if entry.cell else submission.sender or sender.code) != sender.code:
                self.returned.add(entry.ref)
                continue
            theirs, ref = True, _ref(entry)
            if entry.cell and entry.action in ASKING:
                self._keep(replace(entry, ref=ref, cell=replace(entry.cell, ref=ref)))
            else:
                self.removals.append(replace(entry, ref=ref))
        ours = sender.neighbour().code if submission.unread else ""
        for unread in submission.unread:
            if submission.sender == ours == unread.values.get("country", ours).upper():
                self.returned.add(unread.ref)
            else:
                theirs = True
                self._keep_unread(unread, in_earlier_files)
        self.passed_over |= {each.ref or str(each.place): cause(each) for each in submission.passed_over}
        if theirs:
            self.reference = self.reference or shortened(one_line(submission.reference), 100)
            self.sent_on = self.sent_on or submission.sent_on
            if submission.round in ROUNDS:
                self.round = max(self.round or 0, submission.round or 0)

    def _keep(self, entry: Entry) -> None:
        kept = self.entries.setdefault(entry.ref, entry)
        if unread := self.unread.pop(entry.ref, None):
            self.entries[entry.ref] = replace(entry, warnings=(*entry.warnings, *unread.problems))
        elif (kept.action, entry.action) == (Action.ADD, Action.MODIFY):  # the old notice came with the new
            self.entries[entry.ref] = entry
        elif kept.action == entry.action and kept.cell and entry.cell and not alike(kept.cell, entry.cell):
            self.unreadable.append(_("The files disagree about {ref}.").format(ref=entry.ref))

    def _keep_unread(self, unread: Unread, in_earlier_files: set[str]) -> None:
        if unread.action not in ASKING:
            self.unreadable.append(f"{unread.place}: {cause(unread)}")
            return
        entry = Entry(
            ref=shortened(one_line(unread.ref)),
            cell=None,
            action=unread.action,
            target_ref=shortened(one_line(unread.target_ref)),
            remarks=unread.remarks,
        )
        ref = _ref(entry)
        if not ref or _UNNAMED.fullmatch(ref):
            ref = _made_up_ref(sorted(pair for pair in unread.values.items() if pair[0] != "ref"))
        if ref in in_earlier_files:
            if ref not in self.unread:
                kept = self.entries[ref]
                self.entries[ref] = replace(kept, warnings=(*kept.warnings, *unread.problems))
            return
        if ref in self.entries:  # one file gives two cells this ref, and each needs an answer
            ref = next(other for number in count(2) if (other := suffixed(ref, number)) not in self.entries)
        self.entries[ref], self.unread[ref] = replace(entry, ref=ref), unread

    @property
    def any_read(self) -> bool:
        """Whether a cell to add or modify could be read whole."""
        return len(self.entries) > len(self.unread)

    def only(self, refs: list[str]) -> "Notices":
        return replace(self, entries={ref: self.entries[ref] for ref in refs})


def cause(unread: Unread) -> str:
    return shortened(" ".join(capfirst(one_line(str(problem))) for problem in unread.problems), 1000)


def _ref(entry: Entry) -> str:
    """The ref of the cell that an entry acts on. Each antenna of a notice keeps its own suffix."""
    cell = entry.cell
    if entry.action != Action.ADD and entry.target_ref:
        _notice, slash, antenna = entry.ref.rpartition("/")
        has_antenna = cell and slash and antenna.isdigit() and not entry.target_ref.endswith(slash + antenna)
        return f"{entry.target_ref}/{antenna}" if has_antenna else entry.target_ref
    if cell and _UNNAMED.fullmatch(entry.ref):  # its place in one file would name another cell in the next
        place = (round(cell.latitude, 4), round(cell.longitude, 4))
        return _made_up_ref((*place, cell.frequency_mhz, cell.azimuth_deg))
    return entry.ref


def _made_up_ref(what: object) -> str:
    return f"NO-REF-{hashlib.sha256(repr(what).encode()).hexdigest()[:6].upper()}"


def read_file(
    data: bytes, on: date, mapping: Mapping[str, str] | None = None, stated: Mapping[str, str] | None = None
) -> Submission:
    """A file's good cells beside its bad ones. It needs no terrain, so it works while that is damaged."""
    context = Context(treaty_on(on), current_geography())
    try:
        return read_cells(data, context=context, mapping=mapping, stated=stated)
    except PartlyRead as partly:
        return partly.submission


def in_message(message: Incoming, sender: Party, forms: tuple[str, ...] = FORMS) -> Notices:
    """The ITU notices and Annex 3 sheets that a message carries."""
    found = [(form, file) for file in inbox.attachments(message) if (form := recognise(file.data)) in forms]
    notices = Notices()
    for _form, file in sorted(found, key=lambda pair: forms.index(pair[0])):
        try:
            notices.add(read_file(file.data, timezone.localdate(message.arrived_at)), sender)
        except BadInput as bad:
            notices.unreadable.append(f"{file.name}: {shortened(one_line(str(bad)), 400)}")
    return notices
