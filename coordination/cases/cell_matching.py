"""Which requested cells the neighbour's notices are about: new ones, repeats and removals."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from coordination.arrangement.likeness import alike, same_site
from coordination.cases.models import Request, RequestedCell
from coordination.cases.notices import Notices
from coordination.formats.exchange import Action, Entry
from coordination.parties.models import Party
from coordination.register.batches import batches


def returned_requests(notices: Notices, party: Party) -> set[Request]:
    """Our latest requests for the cells whose notices have been sent back to us."""
    return {cells[-1].round.request for cells in known_cells(party, notices.returned).values()}


def known_cells(sender: Party, refs: Collection[str]) -> dict[str, list[RequestedCell]]:
    """Each time that a Party has asked for these cells, the latest last."""
    known = defaultdict(list)
    cells = RequestedCell.objects.filter(round__request__sender=sender).select_related(
        "round__request", "submitted"
    )
    for batch in batches(sorted(refs)):
        for cell in cells.filter(ref__in=batch):
            known[cell.ref].append(cell)
    return known


def under_known_refs(notices: Notices, sender: Party) -> Notices:
    """A MODIFY may change a notice's number of antennas, and with it whether its first cell has a suffix."""
    modified = [ref for ref, entry in notices.entries.items() if entry.action == Action.MODIFY]
    other = {ref: ref.removesuffix("/1") if ref.endswith("/1") else f"{ref}/1" for ref in modified}
    known = known_cells(sender, {*other, *other.values()})
    entries = {}
    for ref, entry in notices.entries.items():
        if entry.cell and ref in other and ref not in known and other[ref] in known.keys() - notices.entries:
            entry = replace(entry, ref=other[ref], cell=replace(entry.cell, ref=other[ref]))
        entries[entry.ref] = entry
    return replace(notices, entries=entries)


@dataclass
class Sorted:
    """A message's cells: those that start a round, by request or None for a new one; and those we have."""

    new: dict[Request | None, list[str]] = field(default_factory=lambda: defaultdict(list))
    repeated: list[RequestedCell] = field(default_factory=list)
    number: int | None = None  # the sender's own number for the round, where it is free


def sort(notices: Notices, sender: Party) -> Sorted:
    known = known_cells(sender, notices.entries)
    named = _named(notices, sender, known)
    if notices.reference and not named:
        return Sorted({None: list(notices.entries)}, number=notices.round)
    if named and notices.round and not named.rounds.filter(number=notices.round).exists():
        return Sorted({named: list(notices.entries)}, number=notices.round)
    found = Sorted()
    for ref, entry in notices.entries.items():
        history = [
            cell for cell in known[ref] if named in (None, cell.round.request) and _is_same_cell(entry, cell)
        ]
        if same := next((cell for cell in history if repeats(entry, cell)), None):
            found.repeated.append(same)
        else:
            found.new[history[-1].round.request if history else named].append(ref)
    return found


def _named(notices: Notices, sender: Party, known: dict[str, list[RequestedCell]]) -> Request | None:
    """The request that the files name: by the sender's reference or, if it has these cells, by ours."""
    if not notices.reference:
        return None
    theirs = Request.objects.filter(sender=sender, their_reference__iexact=notices.reference).last()
    holders = (cell.round.request for cells in known.values() for cell in cells)
    return theirs or next(
        (c for c in holders if c.reference == notices.reference and not c.their_reference), None
    )


def _is_same_cell(entry: Entry, cell: RequestedCell) -> bool:
    """An ADD far from the cell that had its ref is another cell, and must not end that one's clock."""
    return entry.action != Action.ADD or (
        entry.cell is not None and same_site(entry.cell, cell.submitted.cell)
    )


def repeats(entry: Entry, cell: RequestedCell) -> bool:
    """Whether a notice only says again what a round had, as one attached to a reminder does.

    In doubt it is a repeat: that goes to an officer, whereas a new round would put our deadline off.
    """
    same_step = entry.action == Action.ADD or cell.action == Action.MODIFY
    return same_step and entry.cell is not None and alike(entry.cell, cell.submitted.cell)


def removal_targets(notices: Notices, sender: Party) -> dict[RequestedCell, Action]:
    """The cells that WITHDRAW and SUPPRESS notices name. A notice's ref covers each of its antennas."""
    if not notices.removals:
        return {}
    cells = RequestedCell.objects.filter(round__request__sender=sender, current=True)
    if named := _named(notices, sender, {}):
        cells = cells.filter(round__request=named)
    latest = {cell.ref: cell for cell in cells.select_related("round__request")}
    actions = {
        ref: notices.removals.get(ref) or notices.removals.get(ref.rpartition("/")[0]) for ref in latest
    }
    return {latest[ref]: action for ref, action in actions.items() if action}
