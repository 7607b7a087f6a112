import io
import zipfile
from dataclasses import replace
from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone
from pypdf import PdfReader

from coordination.arrangement.sources import Emission
from coordination.cases import evidence
from coordination.cases.models import Case, Filing
from coordination.interference import editing, reporting, steps, suspects
from coordination.mail.models import Outgoing
from coordination.register.models import RegisteredCell, Standing
from tests.interference.complaints import draft, register, report, stage, titles
from tests.readings import in_town, reading
from tests.requests.office import body, estonian, letter
from tests.samples import cell


def test_the_report_goes_out_as_pdf_and_text_under_the_next_reference(office, complaint):
    [sent] = office.sent("complaint")
    assert sent["Subject"] == "Report of harmful interference LVA-2027-C001"
    assert "Auto-Submitted" not in sent
    assert "84.0 dB(µV/m), the median of 3 readings" in body(sent)
    names = [file.get_filename().removeprefix("LVA-2027-C001-") for file in sent.iter_attachments()]
    assert names == ["report.pdf", "report.txt", "readings.csv", "complaint.json"]
    assert report(office.officer).reference == "LVA-2027-C002"


@pytest.mark.parametrize(
    ("faulty", "why"),
    [({"readings": [reading(0), reading(60)]}, "at least 100 m"), ({"nature": ""}, "nature")],
)
def test_a_draft_that_falls_short_is_not_sent(office, faulty, why):
    with pytest.raises(ValidationError, match=why):
        report(office.officer, **faulty)
    assert not Case.objects.exists()


def test_a_draft_is_sent_once_and_then_stands(office):
    prepared = draft(office.officer)
    reporting.send(prepared, **office.acting)
    with pytest.raises(ValidationError, match="has been sent as LVA-2027-C001"):
        reporting.send(prepared, **office.acting)
    with pytest.raises(ValidationError, match="no longer be changed"):
        editing.add_readings(prepared.sent_as, [reading()], **office.acting)
    assert Outgoing.objects.count() == 1


def test_a_draft_that_changed_after_its_preview_is_not_sent(office):
    prepared = draft(office.officer)
    editing.add_readings(prepared, [reading()], **office.acting)
    with pytest.raises(ValidationError, match="was changed"):
        reporting.send(prepared, seen=0, **office.acting)


def test_a_table_uploaded_again_does_not_shift_the_median(office):
    prepared = draft(office.officer, in_town()[:2])
    editing.add_readings(prepared, in_town(), **office.acting)
    with pytest.raises(ValidationError, match="entered already"):
        editing.add_readings(prepared, in_town(), **office.acting)
    assert prepared.judgement.readings == in_town()
    editing.add_readings(prepared, in_town()[:1], replace=True, **office.acting)
    assert prepared.judgement.readings == in_town()[:1]


def test_too_many_readings_are_refused(office):
    assert len(draft(office.officer, [reading()] * 1000).judgement.points) == 1000
    with pytest.raises(ValidationError, match="at most 1,000"):
        draft(office.officer, [reading()] * 1001)


def test_the_sent_report_keeps_its_items_when_the_register_changes(office):
    register(office.party, estonian("EE-1"))
    prepared = draft(office.officer)
    editing.name_source(prepared, RegisteredCell.objects.get())
    reporting.send(prepared, **office.acting)
    register(office.party, estonian("EE-1", site="Elsewhere"))
    assert "Probably EE-1, Valga" in reporting.FORMATS["text"].write(prepared.sent_as.report()).decode()


def test_each_party_ranks_the_suspected_countrys_cells_in_its_own_register(office, estonian_officer):
    lva, est = office.party, estonian_officer.party
    register(lva, estonian("EE-known", pci=(171,)), cell(ref="LV-own"))
    register(lva, estonian("EE-gone"), as_=Standing.OUT_OF_SERVICE)
    register(est, estonian("EE-known", pci=(171,)), estonian("EE-private"))
    sent = report(office.officer).report()
    ranked = {
        p.code: [each.registered.ref for each in suspects.rank(sent, p, timezone.now())] for p in (lva, est)
    }
    assert ranked == {"LVA": ["EE-known"], "EST": ["EE-private", "EE-known"]}


def test_without_a_measured_frequency_the_suffering_cells_block_is_used(office):
    register(office.party, estonian("loud", frequency_mhz=3700, eirp_dbw=55), estonian("shared"))
    unknown = replace(draft(office.officer).report(), emission=Emission(), victim=cell())
    assert suspects.rank(unknown, office.party, timezone.now())[0].registered.ref == "shared"


def test_hosted_parties_each_take_only_their_own_steps(office, estonian_officer):
    case, theirs = report(office.officer), {"by": estonian_officer, "now": timezone.now()}
    assert titles(office.party) == ["Our complaint LVA-2027-C001 has not been acknowledged"]
    assert titles(estonian_officer.party) == ["Acknowledge the complaint LVA-2027-C001"]
    with pytest.raises(ValidationError, match="Only Estonia"):
        steps.take(case, steps.ACKNOWLEDGE, **office.acting)
    with pytest.raises(ValidationError, match="on this installation"):
        steps.record(case, steps.ACKNOWLEDGE, received_on=timezone.localdate(), **office.acting)
    with pytest.raises(ValidationError, match="Only Latvia"):
        steps.take(case, steps.CLOSE, **theirs)

    steps.take(case, steps.ACKNOWLEDGE, **theirs)
    with pytest.raises(ValidationError, match="already"):
        steps.take(case, steps.ACKNOWLEDGE, **theirs)
    with pytest.raises(ValidationError, match="Fill this in"):
        steps.take(case, steps.MEASURES, text=" ", **theirs)
    steps.take(case, steps.MEASURES, text="Tilted down.", **theirs)
    assert (stage(case), titles(estonian_officer.party)) == ("measures_taken", [])

    steps.take(case, steps.FOLLOW_UP, text="It persists.", **office.acting)
    assert titles(estonian_officer.party) == ["Investigate LVA-2027-C001 and report the measures"]
    steps.take(case, steps.CLOSE, **office.acting)
    assert (stage(case), titles(office.party), titles(estonian_officer.party)) == ("closed", [], [])
    with pytest.raises(ValidationError, match="already"):
        steps.take(case, steps.MEASURES, text="More.", **theirs)


def test_nothing_closes_by_itself(office, complaint):
    office.sweep(400)
    assert stage(complaint) == "reported"
    assert titles(office.party) == ["Our complaint LVA-2027-C001 has not been acknowledged"]
    assert len(office.left) == 1


@pytest.mark.parametrize("in_thread", [True, False])
def test_a_reply_files_itself_and_decides_nothing_until_it_is_recorded(office, complaint, in_thread):
    ours = complaint.letters.get().message
    raw = letter("Häire", answering=ours) if in_thread else letter("About lva-2027-c001")
    message = office.receive(raw)
    assert (complaint.filings.get().meaning, stage(complaint)) == (Filing.Meaning.UNCLASSIFIED, "reported")
    said = {"text": "Power lowered.", "message": message, "received_on": timezone.localdate()}
    steps.record(complaint, steps.MEASURES, **said, **office.acting)
    assert (complaint.filings.get().meaning, stage(complaint)) == (Filing.Meaning.REPLY, "measures_taken")


def test_an_out_of_office_message_is_no_acknowledgement(office, complaint):
    office.receive(letter("Automatic reply: LVA-2027-C001", headers={"Auto-Submitted": "auto-replied"}))
    assert complaint.filings.exists()
    assert steps.unrecorded_acknowledgement(complaint) is None


@pytest.mark.parametrize("on", [date(2027, 1, 10), date(2027, 1, 12)])
def test_a_step_is_recorded_neither_before_the_report_nor_in_the_future(office, complaint, on):
    with pytest.raises(ValidationError, match="from the report"):
        steps.record(complaint, steps.ACKNOWLEDGE, received_on=on, **office.acting)


def test_the_evidence_states_the_outcome(office, complaint):
    steps.record(
        complaint, steps.MEASURES, text="Power lowered.", received_on=timezone.localdate(), **office.acting
    )
    steps.take(complaint, steps.CLOSE, text="It has ceased.", **office.acting)
    with zipfile.ZipFile(io.BytesIO(evidence.bundle(complaint, office.party, timezone.now()))) as bundle:
        page = PdfReader(io.BytesIO(bundle.read(f"{complaint}.pdf"))).pages[0]
    outcome = page.extract_text().partition("Outcome")[2].partition("Timeline")[0]
    assert all(words in outcome for words in ("Closed", "84.0 dB", "Power lowered.", "It has ceased."))
