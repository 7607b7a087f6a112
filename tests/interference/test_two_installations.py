"""One database plays each installation in turn. Only the bytes of messages pass between them."""

from contextlib import contextmanager

import pytest
from django.db import transaction
from django.utils import timezone

from coordination.formats import mime
from coordination.interference import steps
from coordination.interference.models import Complaint
from coordination.mail.models import Incoming
from coordination.parties.models import Party, Role
from coordination.requests.models import Request
from tests.interference.complaints import SIGNAL, report, stage, titles
from tests.people import make_user
from tests.readings import in_town
from tests.requests.office import letter


@contextmanager
def in_estonia():
    """Gives Estonia's officer, on an installation that is forgotten afterwards."""
    with transaction.atomic():
        Party.objects.filter(code="LVA").update(hosted=False)
        Party.objects.filter(code="EST").update(hosted=True)
        yield make_user(Party.objects.get(code="EST"), Role.OFFICER)
        transaction.set_rollback(True)


def estonian_complaint(**more):
    with in_estonia() as officer:
        return bytes(report(officer, **more).letters.get().message.raw)


def test_a_complaint_runs_its_course_between_two_installations(office):
    with in_estonia() as theirs:
        sent = report(theirs)
        first, stated = bytes(sent.letters.get().message.raw), sent.stated
        closing = bytes(
            steps.take(sent, steps.CLOSE, text="It has ceased.", by=theirs, now=timezone.now()).raw
        )

    office.receive(first)
    case = Complaint.objects.get()
    assert (case.reference, case.sender_id, case.stage) == ("EST-2027-C001", "EST", "reported")
    assert (case.emission, case.stated, case.judgement.readings) == (SIGNAL, stated, in_town())
    assert not Request.objects.exists()
    assert titles(office.party) == ["Acknowledge the complaint EST-2027-C001"]

    acknowledgement = steps.take(case, steps.ACKNOWLEDGE, **office.acting)
    measures = steps.take(case, steps.MEASURES, text="Tilted down by 3°.", **office.acting)
    assert mime.read(first).message_id in mime.read(bytes(measures.raw)).thread
    message = office.receive(closing)
    assert (stage(case), steps.suggested(case, message)) == ("measures_taken", steps.CLOSE)
    assert steps.said_in(message) == "It has ceased."
    assert mime.read(bytes(acknowledgement.raw)).nature == "acknowledgement"


def test_the_other_installations_answers_fill_in_our_forms_and_decide_nothing(office):
    with transaction.atomic():
        first = bytes(report(office.officer).letters.get().message.raw)
        transaction.set_rollback(True)
    with in_estonia() as theirs:
        office.receive(first)
        case, acting = Complaint.objects.get(), {"by": theirs, "now": timezone.now()}
        acknowledgement = bytes(steps.take(case, steps.ACKNOWLEDGE, **acting).raw)
        measures = bytes(steps.take(case, steps.MEASURES, text="Võimsus\nlowered.", **acting).raw)

    case = report(office.officer)
    message = office.receive(acknowledgement)
    assert (stage(case), steps.unrecorded_acknowledgement(case)) == ("reported", message)
    assert titles(office.party) == ["Record the acknowledgement of LVA-2027-C001"]
    message = office.receive(measures)
    assert (steps.suggested(case, message), steps.said_in(message)) == (steps.MEASURES, "Võimsus\nlowered.")
    assert stage(case) == "reported"


def test_a_complaint_that_comes_again_opens_once(office):
    raw = estonian_complaint()
    files = {file.name: file.data for file in mime.read(raw).attachments}
    for each in (raw, raw, letter("Did you get this?", files=files)):
        office.receive(each)
    assert Complaint.objects.get().filings.count() == 2


def test_a_complaint_that_names_a_request_opens_and_also_holds_the_request(office):
    request = office.submit("A")
    office.receive(estonian_complaint(nature=f"Since the cell of {request} went on the air."))
    assert Complaint.objects.count() == 1
    assert request.filings.get().meaning == "unclassified"


@pytest.mark.parametrize("sender", ["someone@elsewhere.example", "coordination@lva.example"])
def test_only_the_neighbour_opens_a_complaint(office, sender):
    files = {file.name: file.data for file in mime.read(estonian_complaint()).attachments}
    assert office.receive(letter("Interference", sender=sender, files=files)).state == Incoming.State.QUEUED
    assert not Complaint.objects.exists()


def test_our_own_report_sent_back_opens_nothing(office, complaint):
    files = {
        file.name: file.data for file in mime.read(bytes(complaint.letters.get().message.raw)).attachments
    }
    office.receive(letter(f"RE: {complaint}", files=files))
    assert Complaint.objects.get().filings.count() == 1
