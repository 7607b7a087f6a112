"""The four files of a round (3.3)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from django.utils import timezone

from coordination.cases.letters import compose
from coordination.cases.phrases import refs
from coordination.formats import itu
from coordination.formats.annex3 import pdf as annex_pdf
from coordination.formats.annex3 import sheet
from coordination.formats.exchange import Action, Entry, Submission
from coordination.formats.mime import Attachment
from coordination.formats.pdf.letter import Letterhead
from coordination.formats.table.spreadsheet import XLSX_TYPE
from coordination.mail import inbox
from coordination.mail.templating import Text
from coordination.parties import letterhead
from coordination.parties.models import Party
from coordination.requests import letters
from coordination.requests.models import RequestedCell, Round
from coordination.requests.phrases import cell_lines, summary
from coordination.words import in_english, mark, say


@dataclass(frozen=True)
class Format:
    label: str
    suffix: str
    content_type: str


FORMATS = {
    "itu": Format(mark("ITU T12 notice, text"), "-T12.txt", "text/plain; charset=ISO-8859-1"),
    "itu-xml": Format(mark("ITU T12 notice, XML"), "-T12.xml", "application/xml"),
    "xlsx": Format(mark("Annex 3 sheet, workbook"), "-annex-3.xlsx", XLSX_TYPE),
    "pdf": Format(mark("Letter and Annex 3 sheet, PDF"), "-annex-3.pdf", "application/pdf"),
}


def export(round: Round, form: str) -> Attachment:
    """A file as it was sent or, for a request that came by mail or on paper, written from its cells."""
    if round.letter:
        suffix = FORMATS[form].suffix
        return next(file for file in inbox.attachments(round.letter) if file.name.endswith(suffix))
    case = round.request
    subject = f"Coordination request {case.requesters_reference}"
    text = (
        f"This copy was drawn up by the {case.recipient.administration} from the request as it was received."
    )
    cells = round.cells.select_related("submitted").order_by("pk")
    return write(round, form, _submission(round, cells), (subject, text))


def cover(round: Round, cells: Sequence[RequestedCell]) -> Text:
    """The subject and the body of the letter that carries a round."""
    case = round.request
    return compose(
        letters.REQUEST if round.number == 1 else letters.NEW_ROUND,
        case,
        case.sender,
        summary=list(summary(cells)),
        cells=cell_lines(cells),
        count=say("letter_text.cell_count", count=len(cells)),
        note="\n\n".join(filter(None, [round.note, *_arrangements(cells)])),
        round=round.number,
        item=case.periods.item,
        reminder_days=case.periods.reminder_day,
        days=case.periods.last_day,
    )


@in_english()
def _arrangements(cells: Sequence[RequestedCell]) -> list[str]:
    names = sorted({cell.figures.arrangement for cell in cells} - {""})
    relying = {name: refs(cell for cell in cells if cell.figures.arrangement == name) for name in names}
    return [f"The levels of the operators' arrangement “{name}” apply to {relying[name]}." for name in names]


def write_all(round: Round, cells: Sequence[RequestedCell], text: tuple[str, str]) -> Iterator[Attachment]:
    submission = _submission(round, cells)
    return (write(round, form, submission, text) for form in FORMATS)


def write(round: Round, form: str, submission: Submission, text: tuple[str, str]) -> Attachment:
    case = round.request
    if form == "pdf":
        data = annex_pdf.write_pdf(
            submission,
            # A copy that we draw up of their request must not look signed by them.
            letterhead=letterhead.of(case.sender)
            if case.sender.hosted
            else Letterhead(case.sender.administration),
            addressee=case.recipient.administration,
            subject=text[0],
            letter=text[1],
        )
    else:
        data = {"itu": itu.write_text, "itu-xml": itu.write_xml, "xlsx": sheet.write_xlsx}[form](submission)
    stem = case.reference if round.number == 1 else f"{case.reference}-round-{round.number}"
    return Attachment(stem + FORMATS[form].suffix, FORMATS[form].content_type, data)


def ending_notice(
    sender: Party, reference: str, refs: Sequence[str], action: Action, now: datetime
) -> Attachment:
    """WITHDRAW or SUPPRESS notices for cells of ours."""
    entries = tuple(Entry(ref=ref, cell=None, action=action, target_ref=ref) for ref in refs)
    submission = replace(_heading(sender, reference), entries=entries, sent_on=timezone.localdate(now))
    what = "withdrawal" if action == Action.WITHDRAW else "suppression"
    name = f"{reference or sender.code}-{what}-T12.txt"
    return Attachment(name, FORMATS["itu"].content_type, itu.write_text(submission))


def _heading(sender: Party, reference: str) -> Submission:
    return Submission(
        entries=(),
        sender=sender.code,
        reference=reference,
        email=next(iter(sender.addresses), ""),
        itu_address_code=sender.itu_address_code,
        itu_operating_agency=sender.itu_operating_agency,
    )


def _submission(round: Round, cells: Iterable[RequestedCell]) -> Submission:
    case = round.request
    entries = tuple(
        Entry(
            ref=cell.ref,
            cell=cell.submitted.cell,
            action=Action(cell.action),
            target_ref="" if cell.action == Action.ADD else cell.ref,
            # Our own check of the neighbour's cell is private.
            assessment=cell.submitted.assessment if cell.submitted.party_id == case.sender_id else None,
            stated=cell.figures,
        )
        for cell in cells
        if cell.submitted  # one that is not checked has no parameters to write
    )
    heading = _heading(case.sender, case.requesters_reference)
    return replace(heading, entries=entries, round=round.number, sent_on=round.sent_on)
