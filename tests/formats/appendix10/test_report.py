import io
import json
import string
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from pypdf import PdfReader

from coordination.arrangement.check import Context
from coordination.arrangement.sources import Emission
from coordination.arrangement.treaty import signed
from coordination.formats.appendix10.documents import write_pdf, write_text
from coordination.formats.appendix10.exchange import read_complaint, write_complaint
from coordination.formats.appendix10.report import ITEMS, Report, filled
from coordination.formats.reader import recognise
from coordination.formats.readings.reader import write_readings
from tests.readings import judged, reading
from tests.samples import cell

READINGS = [
    reading(0, field=80, bandwidth_mhz=20, measured_at=datetime(2027, 1, 10, 8, 5, tzinfo=UTC)),
    reading(240.05, field=87, bandwidth_mhz=20, measured_at=datetime(2027, 1, 10, 9, tzinfo=UTC)),
    reading(300, field=99, height_m=10),
]
REPORT = Report(
    treaty=signed(),
    sender="LVA",
    judgement=judged(*READINGS),
    emission=Emission(frequency_mhz=3475, pci=(180,)),
    stated={"nature": "Troksnis <b>Rūjienā</b> & Võrus\nx)  Action requested"},
    source=cell(ref="EE-1", site="Valga", operator="", bandwidth_mhz=20),
    victim=cell(polarisation="M"),
    reference="LVA-2027-C001",
    day=date(2027, 1, 11),
)


def test_the_items_run_from_a_to_x():
    assert "".join(item.letter for item in ITEMS.values()) == string.ascii_lowercase[:24]


def test_the_report_is_filled_in_from_what_is_known():
    by_letter = {ITEMS[key].letter: text for key, text in filled(REPORT).items()}
    assert by_letter["a"] == "Probably EE-1, Valga. PCI decoded: 180"
    assert by_letter["b"] == "3475 MHz, 10 Jan 2027, 08:05 UTC to 10 Jan 2027, 09:00 UTC"
    assert by_letter["c"] == "20M0W7D (NR)"
    assert (
        by_letter["e"]
        == "83.5 dB(µV/m) in 20 MHz, the median of 2 readings at 3 m over 240.0 m of the border"
    )
    assert (by_letter["k"], by_letter["n"], by_letter["w"]) == ("3450 MHz", "100 MHz", "Mixed")
    assert set(string.ascii_lowercase[:24]) - set(by_letter) == set(
        "flptvx"
    )  # only an officer can know these


def test_an_officers_words_outrank_what_is_known():
    assert (
        filled(replace(REPORT, stated={"source_name": "A mast in Valga"}))["source_name"] == "A mast in Valga"
    )


def test_both_documents_hold_every_item_and_keep_a_persons_text_as_typed():
    pages = PdfReader(io.BytesIO(write_pdf(REPORT))).pages
    for text in (" ".join(page.extract_text() for page in pages), write_text(REPORT).decode()):
        text = " ".join(text.split())
        assert all(item.label in text for item in ITEMS.values())
        assert "Troksnis <b>Rūjienā</b> & Võrus" in text
        assert "Reading 3 does not count" in text
        assert "85.0 -1.5" in text  # 79 + 10 log 4, and the median against it


def test_no_text_can_pass_for_another_item():
    assert write_text(REPORT).count(b"\r\nx)") == 1


def test_a_report_with_no_readings_can_still_be_written():
    empty = Report(treaty=signed(), sender="EST", judgement=judged(), emission=Emission())
    assert write_pdf(empty).startswith(b"%PDF")
    assert b"There are no readings" in write_text(empty)


def test_no_file_of_a_complaint_is_taken_for_a_request():
    files = [write_pdf(REPORT), write_text(REPORT), write_complaint(REPORT), write_readings(READINGS)]
    assert list(map(recognise, files)) == [None] * 4


def test_another_installation_reads_the_same_complaint():
    received = read_complaint(write_complaint(REPORT), Context())
    assert (received.reference, received.sender, received.emission) == (
        "LVA-2027-C001",
        "LVA",
        REPORT.emission,
    )
    assert (received.readings, received.stated) == (READINGS, filled(REPORT))


@pytest.mark.parametrize(
    "damage",
    [{"format": "other"}, {"readings": [{"latitude": "nan"}]}, {"emission": {"pci": "5000"}}, {"items": []}],
)
def test_a_damaged_file_is_no_complaint(damage):
    assert (
        read_complaint(json.dumps(json.loads(write_complaint(REPORT)) | damage).encode(), Context()) is None
    )
