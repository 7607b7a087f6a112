from datetime import timedelta

import pytest

from coordination.mail import inbox
from coordination.mail.models import Incoming
from tests.formats.mime.build import delivery_report, eml, multipart, part
from tests.mail.letters import NOW, OURS, THEIRS, fresh, queue

SECOND = "second@est.example"


def receive(raw, at=NOW, **options):
    return inbox.receive(raw, arrived_at=at, now=at, **options)


def test_message_seen_again_is_stored_once_and_keeps_its_arrival(lva):
    first = receive(eml())
    again = receive(b"Received: by mx\r\n" + eml(), NOW + timedelta(days=1), party=lva)
    assert (again, again.arrived_at) == (first, NOW)
    assert receive(eml("We refuse.")) != first


@pytest.mark.parametrize(
    ("sender", "known"),
    [
        ("COORDINATION@est.example", True),
        ("mari@Ttja.example", True),
        ("mari@est.example", False),
        ("mari@not-ttja.example", False),
        ("mari@ttja.example.org", False),
        (None, False),
    ],
)
def test_party_is_known_by_its_addresses_and_domains_in_any_case(est, sender, known):
    est.addresses, est.domains = ["Coordination@EST.example"], ["TTJA.example"]
    est.save()
    assert receive(eml(from_=sender)).sender_party == (est if known else None)


def test_message_answers_the_nearest_of_ours_that_it_quotes(lva):
    request, reminder = queue(lva), queue(lva)
    message = receive(eml(references=f"{request.message_id} {reminder.message_id} <theirs@x>"))
    assert (message.answers, message.state) == (reminder, "new")


def test_other_installations_acknowledgement_brings_its_details(lva, est):
    theirs = queue(
        est, to=[OURS], kind="acknowledgement", details={"received-on": "2027-01-12"}, automatic=True
    )
    theirs.delete()  # it was written in another database
    message = receive(theirs.raw)
    assert (message.nature, message.kind, message.sender_party) == ("acknowledgement", "acknowledgement", est)
    assert message.details == {"received-on": "2027-01-12"}


def test_stranger_cannot_state_a_date_of_receipt(lva):
    stated = {"x_coordination_kind": "acknowledgement", "x_coordination_received_on": "2027-01-12"}
    message = receive(eml(from_="x@other.example", auto_submitted="auto-generated", **stated))
    assert (message.kind, message.details) == ("", {})


def test_copy_of_our_message_needs_no_filing_but_an_answer_under_its_id_does(lva):
    ours = queue(lva)
    copy, answer = receive(ours.raw), receive(eml(message_id=ours.message_id))
    assert (copy.nature, copy.state) == ("own", "dismissed")
    assert (answer.nature, answer.state) == ("person", "new")


def test_message_comes_to_the_hosted_party_that_it_is_for(lva, hosted_est):
    def party(**headers):
        return receive(eml(message_id=None, subject=str(headers), **headers)).party

    assert party(from_="x@other.example", to=OURS) == lva
    assert party(from_="x@other.example", to=THEIRS) == hosted_est
    assert party(from_="x@other.example", to=None, in_reply_to=queue(lva).message_id) == lva
    assert party(from_=THEIRS, to=f"{THEIRS}, {OURS}") == lva
    assert party(from_=OURS, to=None) == hosted_est


def test_message_has_bounced_once_every_recipient_has_failed(lva, changes):
    ours, later = queue(lva, to=[THEIRS, SECOND]), NOW + timedelta(days=1)
    assert receive(delivery_report(ours.raw, THEIRS.upper())).answers == ours
    assert (fresh(ours).failed, ours.bounced_at) == ({THEIRS: "550 5.1.1 User unknown"}, None)
    receive(delivery_report(ours.raw, THEIRS, message_id="<again@mx.example>"))
    receive(delivery_report(ours.raw, SECOND), later)
    assert (fresh(ours).bounced_at, changes) == (later, [ours, ours])


def test_any_other_report_changes_nothing(lva, hosted_est, changes):
    ours = queue(lva)
    in_our_thread = eml(message_id="<personal@lva.example>", in_reply_to=ours.message_id)
    receive(delivery_report(ours.raw, "other@est.example"))
    receive(delivery_report(ours.raw, THEIRS, action="delayed"))
    receive(delivery_report(in_our_thread, THEIRS, references=ours.message_id))
    receive(delivery_report(ours.raw, THEIRS), party=hosted_est)
    assert (fresh(ours).failed, ours.bounced_at, changes) == ({}, None, [])


@pytest.mark.parametrize(
    "raw",
    [b"", b"\0\xff" * 50, eml(b"a\0b", subject=b"\0", x_coordination_kind="k" * 99, x_coordination_a="\0")],
)
def test_any_bytes_are_stored_whole(lva, raw):
    receive(raw)
    assert bytes(Incoming.objects.get().raw) == raw


def test_message_seen_again_with_an_earlier_arrival_takes_that_one(lva):
    receive(eml(), party=lva)
    inbox.receive(eml(), arrived_at=NOW - timedelta(days=3), now=NOW)
    assert Incoming.objects.get().arrived_at == NOW - timedelta(days=3)


@pytest.mark.parametrize(
    "raw",
    [
        multipart(
            part("See the file."), part("a\r\nb\r\n", content_disposition="attachment; filename=n.txt")
        ),
        delivery_report(eml(), THEIRS),
        eml("Cut\r\nshort", content_type="multipart/mixed"),
    ],
    ids=["plain attachment", "failure report", "damaged"],
)
def test_message_from_the_mailbox_and_from_a_unix_file_is_the_same(lva, raw):
    assert receive(b"Received: by mx\r\n" + raw) == receive(raw.replace(b"\r\n", b"\n"))


def test_senders_upload_does_not_keep_a_message_from_the_party_that_it_is_for(lva, hosted_est):
    receive(eml(), party=hosted_est)
    assert receive(eml()).party == lva


def test_upload_that_names_neither_party_is_not_given_to_the_other_later(lva, hosted_est):
    raw = eml(from_="x@operator.example", to="list@operator.example")
    assert receive(raw, party=lva) == receive(raw)


def test_hosted_partys_blind_copy_of_a_letter_to_others_stays_its_own(lva, hosted_est):
    theirs = queue(hosted_est, to=[OURS])
    private = eml(from_=OURS, to="x@operator.example", in_reply_to=theirs.message_id)
    assert receive(private).party == lva
    assert receive(eml(from_=OURS, to="mari@est.example")).party == hosted_est
