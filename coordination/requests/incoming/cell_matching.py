"""Which requests the neighbour's notices belong to: new rounds, repeats and removals."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from coordination.arrangement.likeness import same_site
from coordination.formats.exchange import Action, Entry
from coordination.parties.models import Party
from coordination.requests.incoming import cell_history
from coordination.requests.incoming.cell_history import History
from coordination.requests.incoming.notices import Notices
from coordination.requests.models import Request, RequestedCell, Status

OPEN = (Status.WAITING, Status.QUESTION)


def returned_requests(notices: Notices, party: Party) -> set[Request]:
    """Our latest requests for the cells whose notices have been sent back to us."""
    return {cells[-1].round.request for cells in cell_history.known_cells(party, notices.returned).values()}


@dataclass
class Sorted:
    """A message's cells: those that start a round, by request or None for a new one; and those we have."""

    new: dict[Request | None, list[str]] = field(default_factory=lambda: defaultdict(list))
    repeated: list[RequestedCell] = field(default_factory=list)
    number: int | None = None  # the sender's own number for the round, where it is free


def sort(notices: Notices, histories: dict[str, History], sender: Party, on: date) -> Sorted:
    """`on` is the day on which the notices arrived."""
    named = _named(notices, sender, (cell for each in histories.values() for cell in each.rounds))
    if notices.reference and not named:
        return Sorted({None: list(notices.entries)}, number=notices.round)
    numbered = bool(named and notices.round and not named.rounds.filter(number=notices.round).exists())
    found = Sorted(number=notices.round if numbered else None)
    for ref, history in histories.items():
        if numbered:
            found.new[None if history.has_namesake_in(named) else named].append(ref)
        elif same := _repeated(history, named):
            found.repeated.append(same)
        else:
            found.new[_request_for(history, named, on)].append(ref)
    return found


def _named(notices: Notices, sender: Party, cells: Iterable[RequestedCell]) -> Request | None:
    """The request that the files name: by the sender's reference or, if it has these cells, by ours."""
    if not notices.reference:
        return None
    theirs = Request.objects.filter(sender=sender, their_reference__iexact=notices.reference).last()
    holders = (cell.round.request for cell in cells)
    return theirs or next(
        (c for c in holders if c.reference == notices.reference and not c.their_reference), None
    )


def _repeated(history: History, named: Request | None) -> RequestedCell | None:
    """Only the cell's latest round can be repeated, or one that still runs in the request that is named."""
    running = history.in_request(named)
    candidates = (running if running and running.status == Status.WAITING else None, history.latest)
    return next((cell for cell in candidates if cell and history.repeats(cell)), None)


def _request_for(history: History, named: Request | None, on: date) -> Request | None:
    """A new round ends the one before it in its request. So in doubt it gets a request of its own."""
    case = named or (history.latest.round.request if history.latest else None)
    replaced = history.in_request(case)
    if replaced and replaced.status == Status.WAITING:
        overtaken = on < (replaced.round.received_on or on)
        if overtaken or any(map(history.repeats, history.rounds)):  # an old notice, perhaps sent by mistake
            return None
    return None if history.has_namesake_in(case) else case


def removal_targets(notices: Notices, sender: Party) -> dict[RequestedCell, Action]:
    """The cells that WITHDRAW and SUPPRESS notices may name. An officer confirms which they do."""
    if not notices.removals:
        return {}
    cells = RequestedCell.objects.filter(round__request__sender=sender, current=True)
    if named := _named(notices, sender, ()):
        cells = cells.filter(round__request=named)
    asked = {entry.ref for entry in notices.removals}
    # A notice's ref covers each of its antennas.
    refs = {ref for ref in cells.values_list("ref", flat=True) if asked & {ref, ref.rpartition("/")[0]}}
    by_ref: dict[str, list[RequestedCell]] = defaultdict(list)
    for ref, known in cell_history.known_cells(sender, refs).items():
        by_ref[ref if ref in asked else ref.rpartition("/")[0]] += [cell for cell in known if cell.current]
    targets: dict[RequestedCell, Action] = {}
    for entry in notices.removals:
        fitting = [
            cell for cell in _fitting(entry, by_ref[entry.ref], sender) if named in (None, cell.round.request)
        ]
        # Taking back a request that we do not have must not touch what another has decided.
        open_only = entry.action == Action.WITHDRAW and bool(notices.reference) and not named
        names = cell_history.register_refs(fitting)
        latest = () if open_only else {names.get(cell, cell.ref): cell for cell in fitting}.values()
        for cell in (*(cell for cell in fitting if cell.status in OPEN), *latest):
            targets.setdefault(cell, entry.action)
    return targets


def _fitting(entry: Entry, with_its_ref: list[RequestedCell], sender: Party) -> list[RequestedCell]:
    """A position, where the notice gives one, chooses among the cells with its ref or stands in for it."""
    at_target = cell_history.at_target(sender, entry.target) if entry.target else []
    if both := [cell for cell in at_target if cell in with_its_ref]:
        return both
    if at_target and not entry.target_ref:
        return at_target
    near = [cell for cell in with_its_ref if entry.cell and cell.cell and same_site(entry.cell, cell.cell)]
    return near or with_its_ref
