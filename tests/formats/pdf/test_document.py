import io
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

from pypdf import PdfReader
from reportlab.pdfbase import pdfmetrics

from coordination.arrangement.check import assess
from coordination.formats.annex3.pdf import write_pdf
from coordination.formats.exchange import Action, Entry
from coordination.formats.pdf import document as pdf
from coordination.formats.pdf.letter import Letterhead
from tests.formats.files import CONTEXT, PATTERN, VALKA_CELL, request

MARKUP = '<b>A & B</b> <img src="x.png"/> &amp; <para'


def pages(data):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages]


def test_markup_stays_text_everywhere():
    document = pdf.Pdf(MARKUP)
    document.letterhead(MARKUP)
    document.title()
    document.heading(MARKUP)
    document.paragraph(f"{MARKUP}\x00")
    document.note(MARKUP)
    document.key_values([(MARKUP, f"{MARKUP}\nsecond line")])
    document.table([MARKUP], [[MARKUP]])
    assert pages(document.render())[0].count(MARKUP) == 10


def test_fonts_have_latvian_estonian_and_cyrillic_letters():
    pdf.Pdf("x")
    letters = "āčēģīķļņšūžõäöüжёяµ°–“”≤"
    for font in (pdf.FONT, pdf.BOLD):
        assert {*map(ord, letters + letters.upper())} <= set(pdfmetrics.getFont(font).face.charToGlyph)


def test_long_table_repeats_its_header_and_every_page_is_numbered():
    document = pdf.Pdf("Register", "LVA-2027-0001")
    document.table(["Cell", "Date"], [[f"C{n}", date(2027, 2, 25)] for n in range(120)], right=[1])
    texts = pages(document.render())
    assert len(texts) == 3
    for number, text in enumerate(texts, 1):
        assert text.startswith(f"LVA-2027-0001 · Register Page {number} of 3")
        assert "Cell Date" in text
    assert texts[-1].endswith("C119 25 Feb 2027")


def test_value_longer_than_a_page_is_shown_whole():
    document = pdf.Pdf("Evidence")
    document.key_values([("Letter", "word " * 4000), ("Checksum", "f" * 500)])
    assert " ".join(pages(document.render())).count("word") == 4000


def test_same_content_gives_the_same_bytes():
    document = pdf.Pdf("Evidence")
    document.paragraph("Text")
    document.table(["Cell"], [["C"]] * 120)
    assert document.render() == document.render()


def test_request_has_its_letter_and_then_the_sheet():
    cell = replace(VALKA_CELL, site="Rūjiena", pattern=PATTERN)
    entries = (
        Entry(ref=cell.ref, cell=cell, assessment=assess(cell, CONTEXT)),
        Entry(ref="LV-OLD", cell=None, action=Action.SUPPRESS, target_ref="LV-OLD"),
    )
    data = write_pdf(
        request(*entries),
        letterhead=Letterhead("Office"),
        addressee="Authority",
        subject="Request",
        letter=MARKUP,
    )
    letter, overview, particulars, pattern = pages(data)
    assert f"Office Authority 11 Jan 2027 Our reference: LVA-2027-0001 Request {MARKUP}" in letter
    assert "SUPPRESS LV-OLD" in overview
    for text in ("Rūjiena", "e.r.p. (dBW) 42.85", "GSCN", "1 Jun 2027", "92.01", "item 2.3"):
        assert text in particulars
    assert PATTERN.name in pattern
    assert "Up 0° Down 180°" in pattern


def test_no_text_of_a_table_is_lost_or_leaves_its_column():
    values = ["Rūjiena " * 30, "x" * 300, "one\ntwo", ""]
    document = pdf.Pdf("Register")
    document.table(["A", "B", "C", "D"], [values] * 20)
    starts = []

    def note(text, page, place, _font, size):
        if "x" in text:
            starts.append((page[4] + place[4], pdfmetrics.stringWidth(text.strip(), pdf.FONT, size)))

    text = "".join(
        page.extract_text(visitor_text=note) for page in PdfReader(io.BytesIO(document.render())).pages
    )
    assert [text.count(each) for each in ("Rūjiena", "x", "one", "two")] == [600, 6000, 20, 20]
    assert max(width for _left, width in starts) < document.width / 4


def test_documents_written_at_the_same_time_are_each_whole():
    def written(number):
        document = pdf.Pdf("Letter")
        document.paragraph(f"Rūjiena, Võru и Печоры {number % 2}")
        return document.render()

    alone, interval = [written(0), written(1)], sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(written, range(16))) == alone * 8
    finally:
        sys.setswitchinterval(interval)
