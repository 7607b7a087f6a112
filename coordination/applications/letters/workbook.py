"""The workbook of a letter: a sheet to read, and a cell table to correct and send back."""

from django.utils.translation import gettext as _

from coordination.applications.letters.content import Content
from coordination.applications.outcomes import Outcome
from coordination.formats.cell_table.results import parameters
from coordination.formats.table.spreadsheet import Book


def write(letter: Content) -> bytes:
    book = Book()
    outcomes = [each for section in letter.sections for each in section.outcomes]
    # In any language, the header "ref" keeps the reader from taking this sheet for more about the cells.
    header = ["ref", _("Outcome"), _("Date"), _("Ground"), _("Conditions"), _("Our proposal")]
    header += [_("Values that differ from yours"), _("Result of the check")]
    above = [
        [f"{letter.kind.label}: {letter.reference}"],
        [letter.operator],
        [_("To correct a cell, change its row on the next sheet and send us this workbook as a reply.")],
        [_("That sheet has the values that we used. By sending it back, you make them your own.")],
    ]
    book.add_table(_("Outcome"), header, map(_row, outcomes), above=above)
    # A cell that is being corrected comes after the one that was decided, and takes its row.
    cells = {each.ref: each.applied.cell for each in letter.outcomes if not each.applied.is_gone}
    rows = [parameters(cell) | {"pci": " ".join(map(str, cell.pci))} for cell in cells.values()]
    if rows:
        book.add_table(_("Cells"), list(rows[0]), (list(row.values()) for row in rows))
    return book.save()


def _row(outcome: Outcome) -> list[object]:
    result = outcome.applied.stored.assessment
    verdicts = "" if outcome.applied.is_gone else f"{result.coordination.sentence}. {result.pci.sentence}."
    return [
        outcome.ref,
        outcome.label,
        outcome.on,
        f"{outcome.ground} {outcome.corrects}".strip(),
        outcome.conditions,
        outcome.proposal,
        "; ".join(outcome.alterations),
        verdicts,
    ]
