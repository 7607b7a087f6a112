"""Letters that a director can sign: a short cover, and the list in an annex."""

import io

from django.urls import reverse
from pypdf import PdfReader

from coordination.arrangement.conditions import Limits
from coordination.formats.pdf.letter import Letterhead
from coordination.mail import inbox, wording
from coordination.parties import letterhead
from coordination.requests import letters, replies
from coordination.requests.decisions import Decision
from tests.requests.office import body

REFS = [f"CELL-{number:02}" for number in range(27)]


def pages(data):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages]


def pdf_of(letter):
    return next(file.data for file in inbox.attachments(letter) if file.name.endswith(".pdf"))


def sign(office):
    letterhead.change(Letterhead("VASES", "Eksporta iela 5", signatory="Līga Bērziņa"), **office.acting)


def test_a_reply_sums_up_on_one_signed_page_and_its_annex_has_every_answer(office, as_user):
    sign(office)
    case = office.take_request(*REFS, reference="TTJA/27-4")
    first, *others = case.cells().order_by("ref")
    decisions = {first.pk: Decision("refused", "It points at <Valka> & Ērģeme.")}
    for power, cell in enumerate(others, 10):
        decisions[cell.pk] = Decision("agreed_with_conditions", limits=Limits(max_eirp_dbw=power))
    letter = replies.answer(case, decisions, **office.acting)
    cover, *annex = pages(pdf_of(letter))
    for words in (
        "Your reference: TTJA/27-4",
        "with conditions, 26 cells",
        "Refused: CELL-00",
        "Līga Bērziņa",
    ):
        assert words in cover
    assert "CELL-26" not in cover
    assert "CELL-00 Valga 1 Refused It points at <Valka> & Ērģeme." in annex[0]
    assert "CELL-26 Valga 1 Agreed with conditions The e.i.r.p. is at most 35 dBW" in " ".join(annex)
    client, url = as_user(office.officer), reverse("requests:reply_file", args=[case.reference, letter.pk])
    assert url in client.get(case.get_absolute_url()).text
    assert client.get(url).content == pdf_of(letter)


def test_an_admins_wording_can_still_list_every_cell(office):
    wording.edit(letters.REPLY, subject="$reference", body="$cells", **office.acting)
    office.answer(office.take_request(*REFS), **dict.fromkeys(REFS, "agreed"))
    office.sweep()
    assert body(office.sent("reply")[0]).count(": Agreed") == 27


def test_a_request_sums_up_on_one_signed_page_and_its_annex_has_every_cell(office):
    sign(office)
    cover, *annex = pages(pdf_of(office.submit(*REFS).rounds.get().letter))
    office.sweep()
    for text in (cover, " ".join(body(office.sent("request")[0]).split())):
        assert "CELL-07 and 19 more - Station: Valka - Operator: Example Mobile LV" in text
        assert "Frequencies: 3400-3500 MHz (NR)" in text
        assert "CELL-26" not in text
    assert "Līga Bērziņa" in cover
    assert all(ref in annex[0] + annex[1] for ref in REFS)
