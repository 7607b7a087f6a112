"""The earlier rounds of the neighbour's cells. A ref alone names no cell, so the register decides."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace

from coordination.arrangement.cell import Cell
from coordination.arrangement.identity import Identity
from coordination.arrangement.likeness import alike
from coordination.batches import batches
from coordination.formats.exchange import Action, Entry, Target, Unread
from coordination.parties.models import Party
from coordination.register.identity import identify, names_of
from coordination.requests.incoming.notices import Notices
from coordination.requests.models import Request, RequestedCell

_SEARCH_DEG = 0.001  # wider than any rounding of a notice's position


@dataclass(frozen=True)
class History:
    """What an entry's ref has been asked for before, the latest last."""

    entry: Entry
    unread: Unread | None
    identity: Identity | None  # none for a cell that could not be read
    rounds: list[RequestedCell]  # of this very cell
    namesakes: list[RequestedCell]  # of other cells with its ref

    @property
    def latest(self) -> RequestedCell | None:
        return next((cell for cell in reversed(self.rounds) if cell.current), None)

    def in_request(self, case: Request | None) -> RequestedCell | None:
        return next((cell for cell in self.rounds if cell.current and cell.round.request == case), None)

    def has_namesake_in(self, case: Request | None) -> bool:
        """A request has each ref once, so the entry would take that other cell's place."""
        return any(cell.current and cell.round.request == case for cell in self.namesakes)

    def repeats(self, earlier: RequestedCell) -> bool:
        """Whether the entry only says again what a round had, as one attached to a reminder does."""
        if self.entry.action == Action.MODIFY and earlier.action != Action.MODIFY:
            return False
        if self.unread:
            return bool(earlier.problem) and earlier.given == dict(self.unread.values)
        cell, other = self.entry.cell, earlier.cell
        return bool(cell and other and alike(cell, other) and _credits(cell) == _credits(other))


def _credits(cell: Cell) -> tuple[bool, ...]:
    """What a cell states that lowers its field. Every form has these, so leaving one out is a change."""
    tilt = (cell.electrical_tilt_deg or 0) + (cell.mechanical_tilt_deg or 0)
    return cell.azimuth_deg is not None, bool(cell.h_beamwidth_deg or cell.pattern), bool(tilt)


def histories(notices: Notices, sender: Party) -> dict[str, History]:
    """By ref. Under `lock_parties`, it holds until the transaction ends."""
    known = known_cells(sender, notices.entries)
    names = register_refs([cell for cells in known.values() for cell in cells])
    cells = [entry.cell for entry in notices.entries.values() if entry.cell]
    moved = {ref for ref, entry in notices.entries.items() if entry.action == Action.MODIFY}
    identities = identify(sender.neighbour(), sender.code, cells, moved=moved)
    by_ref = {cell.ref: identity for cell, identity in zip(cells, identities, strict=True)}
    found = {}
    for ref, entry in notices.entries.items():
        history = History(entry, notices.unread.get(ref), by_ref.get(ref), [], [])
        only_one = len({names[cell] for cell in known[ref] if cell in names}) <= 1
        for cell in known[ref]:
            if history.identity and cell in names:
                same = names[cell] == history.identity.ref
            else:  # one of the two has no position, so only a MODIFY or the same text links them
                same = history.repeats(cell) or (only_one and (ref in moved or not history.unread))
            (history.rounds if same else history.namesakes).append(cell)
        found[ref] = history
    return found


def register_refs(cells: Collection[RequestedCell]) -> dict[RequestedCell, str]:
    """Each checked cell's ref in the recipient's register, where no two cells share one."""
    names = names_of([cell.review for cell in cells if cell.review])
    return {
        cell: names[cell.review_id].ref if cell.review_id in names else cell.ref
        for cell in cells
        if cell.review_id
    }


def known_cells(sender: Party, refs: Collection[str]) -> dict[str, list[RequestedCell]]:
    """Each time that a Party has asked for a cell with one of these refs, the latest last."""
    known = defaultdict(list)
    cells = RequestedCell.objects.filter(round__request__sender=sender)
    for batch in batches(sorted(refs)):
        for cell in cells.filter(ref__in=batch).select_related("round__request", "submitted", "review"):
            known[cell.ref].append(cell)
    return known


def at_target(sender: Party, target: Target) -> list[RequestedCell]:
    """The cells that a notice names by frequency and position. A site's sectors share both."""
    near = RequestedCell.objects.filter(
        round__request__sender=sender,
        current=True,
        submitted__inputs__latitude__gte=target.latitude - _SEARCH_DEG,
        submitted__inputs__latitude__lte=target.latitude + _SEARCH_DEG,
    )
    return [
        cell
        for cell in near.select_related("round__request", "submitted", "review")
        if target.names(cell.checked.cell)
    ]


def under_known_refs(notices: Notices, sender: Party) -> Notices:
    """Gives each MODIFY the ref of the cell that it changes.

    It may name that cell by position. It may also change a notice's number of antennas, and with it
    whether the first cell has a suffix.
    """
    modified = [ref for ref, entry in notices.entries.items() if entry.cell and entry.action == Action.MODIFY]
    other = {ref: ref.removesuffix("/1") if ref.endswith("/1") else f"{ref}/1" for ref in modified}
    known = set(known_cells(sender, {*other, *other.values()}))
    entries: dict[str, Entry] = {}
    for ref, entry in notices.entries.items():
        if entry.cell and ref in other:
            meant = _ref_at_target(entry, sender) or (ref not in known and other[ref] in known and other[ref])
            if meant and meant not in notices.entries and meant not in entries:
                entry = replace(entry, ref=meant, cell=replace(entry.cell, ref=meant))
        entries[entry.ref] = entry
    return replace(notices, entries=entries)


def _ref_at_target(entry: Entry, sender: Party) -> str | None:
    """Of a site's sectors, the one with the notice's own ref or else its azimuth. None if that is unclear."""
    if not (entry.target and entry.cell) or entry.target_ref:
        return None
    cells = at_target(sender, entry.target)
    refs = {cell.ref for cell in cells}
    if entry.ref in refs:
        return entry.ref
    if len(refs) > 1:
        refs = {cell.ref for cell in cells if cell.checked.cell.azimuth_deg == entry.cell.azimuth_deg}
    return refs.pop() if len(refs) == 1 else None
