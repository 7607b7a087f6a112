"""The letters and ITU notices with which cells are taken back, replaced or given up."""

from collections.abc import Sequence, Set
from datetime import datetime

from django.utils import timezone

from coordination.cases import correspondence
from coordination.cases.letters import compose, compose_without_case
from coordination.cases.models import Letter
from coordination.formats.exchange import Action
from coordination.formats.mime import Attachment
from coordination.mail import outbox
from coordination.mail.models import Outgoing
from coordination.parties.models import Party
from coordination.register.models import HistoryEntry, RegisteredCell
from coordination.requests import files, letters, standing
from coordination.requests.models import Request, RequestedCell
from coordination.requests.phrases import cell_line, cell_lines
from coordination.words import in_english, say

KIND = "withdrawal"


def send_withdrawal(
    case: Request, cells: Sequence[RequestedCell], now: datetime, *, note: str, replaced_by: Request | None
) -> Outgoing:
    """Call it after the register has the withdrawal: the letter says what the register then holds."""
    registered = standing.registered(case.sender, cells)
    stays = {cell: f"\n    {_what_stays(known.agreed)}" for cell, known in registered.items()}
    lines = [cell_line(cell) + stays.get(cell, "") for cell in cells]
    bounced = {round for round in {cell.round for cell in cells} if round.has_bounced}
    if bounced:
        note = "\n\n".join(["Our letter that asked for this was returned to us undelivered.", note])
    text = compose(
        letters.REPLACEMENT if replaced_by else letters.WITHDRAWAL,
        case,
        case.sender,
        cells="\n".join(lines),
        count=say("letter_text.cell_count", count=len(cells)),
        note=note,
        replacement=replaced_by,
    )
    # A notice about a round that never arrived would be taken for one about the round before it.
    arrived = [cell.ref for cell in cells if cell.round not in bounced]
    if not arrived:
        return _send(case, text, [], now)
    notice = files.ending_notice(case.sender, case.reference, arrived, Action.WITHDRAW, now)
    return _send(case, text, [notice], now)


def _what_stays(agreed: HistoryEntry | None) -> str:
    if agreed is None:
        return "No agreement holds for this cell."
    with in_english():
        return str(
            say("withdrawal.agreement_stays", day=timezone.localdate(agreed.at), reference=agreed.reference)
        )


def send_giving_up(case: Request, cells: Sequence[RequestedCell], now: datetime, *, note: str) -> Outgoing:
    text = compose(
        letters.GIVING_UP,
        case,
        case.sender,
        cells=cell_lines(cells),
        count=say("letter_text.cell_count", count=len(cells)),
        note=note,
    )
    notice = files.ending_notice(case.sender, case.reference, [c.ref for c in cells], Action.SUPPRESS, now)
    return _send(case, text, [notice], now)


def _send(case: Request, text: tuple[str, str], notices: Sequence[Attachment], now: datetime) -> Outgoing:
    earlier = [
        each for each in correspondence.letters(case) if each.unsent and each.kind in ("request", KIND)
    ]
    return correspondence.send(case, case.sender, KIND, text, now, attachments=notices, follows=earlier)


def unsent_about(party: Party, refs: Set[str]) -> list[Outgoing]:
    """The withdrawals in the outbox that a new request for these cells must not overtake."""
    waiting = Letter.objects.filter(message__in=outbox.unsent().filter(party=party, kind=KIND))
    asked = RequestedCell.objects.values_list("ref", flat=True)
    return [
        letter.message
        for letter in waiting.select_related("message").defer("message__raw")
        if not refs.isdisjoint(asked.filter(round__request=letter.case_id))
    ]


def send_giving_up_of_import(cells: Sequence[RegisteredCell], reference: str, now: datetime) -> Outgoing:
    """For an agreement that was reached outside this installation, and so has no request here."""
    party = cells[0].party
    # A suffix is known only to our register.
    known = [RequestedCell(ref=cell.given_ref, site=cell.site) for cell in cells]
    subject, body = compose_without_case(
        letters.GIVING_UP,
        party,
        reference=reference,
        cells=cell_lines(known),
        count=say("letter_text.cell_count", count=len(known)),
        note="",
    )
    notice = files.ending_notice(party, "", [cell.ref for cell in known], Action.SUPPRESS, now)
    to = party.neighbour().addresses
    return outbox.queue(party, to=to, subject=subject, body=body, kind=KIND, now=now, attachments=[notice])
