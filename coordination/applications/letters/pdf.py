"""A letter on the letterhead: one page to sign, and the cells in an annex."""

from django.utils.translation import gettext as _

from coordination.applications.letters.content import Content, Section
from coordination.cases.phrases import day
from coordination.formats.pdf import letter as stationery
from coordination.formats.pdf.document import Pdf
from coordination.parties import letterhead


def write(letter: Content) -> bytes:
    document, head = Pdf(str(letter.kind.label), letter.reference), letterhead.of(letter.party)
    subject, opening = letter.opening()
    about = f"{day(letter.on)}\n" + _("Our reference: {reference}").format(reference=letter.reference)
    addressee = f"{letter.operator}\n{letter.address}"
    stationery.add_opening(document, head, addressee=addressee, about=about, subject=subject)
    document.paragraph(f"{opening}\n\n{letter.note}")
    for name, errors in letter.errors:
        document.table((name,), [(error,) for error in errors])
    sections, altered = letter.sections, letter.altered
    if sections:
        counts = [(each.title, len(each.outcomes), each.lead) for each in sections]
        document.table((_("Outcome"), _("Cells"), _("What it means")), counts, widths=(3, 1, 8), right=(1,))
    document.paragraph(letter.close())
    stationery.add_signature(document, head)
    if sections:
        document.page_break()
        document.title(_("Annex: each cell"))
    if altered:
        document.heading(_("Values that differ from yours"))
        rows = [(each.ref, d.label, d.before, d.after) for each in altered for d in each.applied.alterations]
        document.table((_("Cell"), _("Parameter"), _("Your value"), _("Value used")), rows)
    for section in sections:
        _add_section(document, section)
    if (proposals := letter.proposals).outcomes:
        document.heading(proposals.title)
        document.note(proposals.lead)
        document.table((), [(each.ref, each.proposal) for each in proposals.outcomes], widths=(1, 5))
    if letter.left_aside:
        document.heading(_("Rows that were not checked"))
        document.paragraph(", ".join(letter.left_aside))
    return document.render()


def _add_section(document: Pdf, section: Section) -> None:
    """A column that no cell fills is left out."""
    outcomes = section.outcomes
    columns = [
        (_("Cell"), 2.3, [each.ref for each in outcomes]),
        (_("Outcome"), 3, [each.label for each in outcomes]),
        (_("Date"), 2, [day(each.on) if each.on else "" for each in outcomes]),
        (_("Ground"), 4.5, [each.ground for each in outcomes]),
        (_("Conditions"), 4, [each.conditions for each in outcomes]),
        (_("Earlier letter"), 3, [each.corrects for each in outcomes]),
    ]
    titles, widths, values = zip(*(column for column in columns if any(column[2])), strict=True)
    document.heading(f"{section.title} ({len(outcomes)})")
    document.note(section.lead)
    document.table(titles, zip(*values, strict=True), widths=widths)
