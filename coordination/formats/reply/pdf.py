"""A reply as a letter to sign, with the answer for each cell in an annex."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from coordination.formats.pdf.document import Pdf, shown
from coordination.formats.pdf.letter import Letterhead, add_letter
from coordination.words import in_english


class AnswerRow(NamedTuple):
    ref: str
    site: str
    round: int
    outcome: str
    terms: str  # the conditions, the reason or the question


@in_english()
def write_pdf(
    rows: Sequence[AnswerRow],
    *,
    letterhead: Letterhead,
    addressee: str,
    reference: str,
    their_reference: str,
    on: date,
    subject: str,
    letter: str,
) -> bytes:
    document = Pdf("Reply to a coordination request", reference)
    about = [shown(on), f"Your reference: {their_reference}"]
    about += [f"Our reference: {reference}"] if reference != their_reference else []
    add_letter(
        document, letterhead, addressee=addressee, about="\n".join(about), subject=subject, text=letter
    )
    document.page_break()
    document.title("Annex: the answer for each cell")
    document.space(2)
    header = ("Cell ref", "Station name", "Round", "Answer", "Conditions, reason or question")
    document.table(header, rows, widths=(2.3, 2, 1.1, 3.1, 5.6))
    return document.render()
