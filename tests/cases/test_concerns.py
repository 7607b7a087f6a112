"""Which messages concern a request, and which of those hold its silence."""

import io
import zipfile
from pathlib import Path

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from reportlab.pdfgen.canvas import Canvas

from coordination.cases import concerns, resending, triage
from coordination.mail import inbox
from coordination.mail.models import Incoming
from coordination.requests import replies
from coordination.requests.models import Reply
from tests.formats.mime.build import delivery_report, eml, file, multipart, part, winmail, with_files, zipped
from tests.replay import replayed
from tests.requests.office import (
    OURS,
    THEIRS,
    estonian,
    events,
    failure_report,
    letter,
    notice,
    on_day,
    shown,
    statuses,
)

MAIL = Path(__file__).parents[1] / "data" / "mail"
STRANGER = "someone@elsewhere.example"
MARKED = "coordinated_by_silence"


@pytest.fixture
def ours(case):
    return case.rounds.get().letter


@pytest.fixture
@replayed
def two(office):
    """LVA-2027-0001 and LVA-2027-0002, both running."""
    cases = office.submit("LV-VALKA-1"), office.submit("LV-APE-2")
    office.sweep()
    office.go_to(1)
    return cases


def held(*cases):
    return [shown(case)["held"] for case in cases]


def sample(name, ours):
    return (MAIL / f"{name}.eml").read_bytes().replace(b"<REQUEST-ID@lva.example>", ours.message_id.encode())


def pdf(text):
    canvas = Canvas(buffer := io.BytesIO())
    canvas.drawString(50, 700, text)
    canvas.save()
    return buffer.getvalue()


def docx(*runs):
    xml = "".join(f"<w:r><w:t>{run}</w:t></w:r>" for run in runs)
    return zipped({"word/document.xml": f"<w:document><w:p>{xml}</w:p></w:document>"}, zipfile.ZIP_DEFLATED)


def test_a_request_with_no_mail_about_it_is_marked_in_the_first_minute_of_day_66(office, case):
    office.go_to(3)
    office.receive(letter("Newsletter", sender=STRANGER))
    office.sweep(65, "23:59")
    assert set(statuses(case).values()) == {"waiting"}
    office.sweep(66, "00:00")
    assert set(statuses(case).values()) == {MARKED}
    assert not case.events.filter(recorded_at__gte=on_day(1)).exclude(by=None).exists()


STOP = ["bounce-of-letter-sent-by-hand", "bounce-rewritten-id", "bounce-tagged-warning"]


@pytest.mark.parametrize("name", sorted({path.stem for path in MAIL.glob("*.eml")} - {"delay-notice"}))
def test_a_sample_answer_stops_the_clock_or_holds_the_mark(office, case, ours, name):
    office.go_to(20)
    office.receive(sample(name, ours))
    office.sweep(66)
    assert set(statuses(case).values()) == {"waiting"}
    assert (shown(case)["received_on"], shown(case)["held"]) == (
        (None, False) if name in STOP else ("2027-01-11", True)
    )


def test_a_delay_notice_warns_that_day_0_may_be_wrong_and_holds_nothing(office, case, ours):
    office.receive(sample("delay-notice", ours))
    office.sweep(66)
    assert set(statuses(case).values()) == {MARKED}
    assert any("day 0 may be wrong" in str(event.text) for event in events(case, "warning"))
    assert any("a letter is delayed" in message["Subject"] for message in office.sent("warning"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("We refuse LV-VALKA-1", [True, False]),
        ("Me ei anna lv valka 1le nõusolekut", [True, False]),
        ("We refuse LV-VALKA-10", [True, True]),  # no cell of ours, so it belongs to no case
        ("We refuse LVA/2027/0002", [False, True]),
        ("We refuse.", [True, True]),
    ],
)
def test_a_fresh_message_on_day_64_holds_what_it_names_or_else_every_request(office, two, text, expected):
    office.go_to(64)
    office.receive(letter("Our answer", text))
    office.sweep(66)
    assert held(*two) == expected
    assert [MARKED not in statuses(case).values() for case in two] == expected


def test_a_ref_that_could_be_any_word_keeps_a_message_from_no_request(office, case):
    other = office.submit("LV-APE-2")
    office.sweep()
    office.receive(letter("Our answer", "A refusal follows."))
    assert held(case, other) == [True, True]


@pytest.mark.parametrize(
    ("headers", "holds"),
    [
        ({"from_": "engineer@est.example"}, True),
        ({"from_": "records@dhs.EST.example"}, True),
        ({"from_": "mari@mail.ttja.example"}, True),
        ({"from_": "list@relay.example", "reply_to": THEIRS}, True),
        ({"from_": "mari@west.example"}, False),
        ({"from_": "mari@est.example.org"}, False),
        ({"from_": f'"{THEIRS}" <{STRANGER}>'}, False),
    ],
)
def test_the_other_party_is_its_addresses_their_domains_and_subdomains(office, est, case, headers, holds):
    est.domains = ["ttja.example"]
    est.save()
    office.receive(eml(**headers))
    assert held(case) == [holds]


def test_the_address_that_was_asked_still_holds_after_an_admin_has_replaced_it(office, est, case):
    est.addresses, est.domains = ["office@ttja.example"], []
    est.save()
    raw = letter("Our answer", "We refuse.")
    assert concerns.may_matter(raw)
    office.receive(raw)
    assert held(case) == [True]


def wrappings(words):
    return {
        "subject": lambda **h: eml(subject=words, **h),
        "HTML beside a stub": lambda **h: multipart(
            part("See HTML."),
            part(f"<b>{words.replace('<', '&lt;')}</b>", content_type="text/html"),
            subtype="alternative",
            subject="x",
            **h,
        ),
        "PDF": lambda **h: with_files(("a.pdf", pdf(words)), subject="x", **h),
        "Word": lambda **h: with_files(
            ("a.docx", docx(words[:8].replace("<", "&lt;"), words[8:].replace("<", "&lt;"))), subject="x", **h
        ),
        "wide text in a zip": lambda **h: with_files(
            ("a.zip", zipped({"a.txt": words.encode("utf-16")})), subject="x", **h
        ),
        "winmail.dat": lambda **h: with_files(("winmail.dat", winmail({}, words.encode())), subject="x", **h),
        "forwarded": lambda **h: with_files(("a.eml", eml("", subject="x", x_about=words)), subject="x", **h),
    }


@pytest.mark.parametrize("wrapping", wrappings(""))
def test_a_second_request_is_held_by_its_name_in_any_part(office, two, wrapping):
    first = two[0].rounds.get().letter
    message = office.receive(wrappings("We refuse LV-APE-2")[wrapping](in_reply_to=first.message_id))
    assert [filed.ground for filed in message.filings.order_by("case")] == ["letter", "cell"]
    assert held(*two) == [True, True]


@pytest.mark.parametrize("wrapping", wrappings(""))
def test_anyone_holds_a_request_by_quoting_its_id_in_any_part(office, two, wrapping):
    quoted = two[0].rounds.get().letter.message_id.upper()
    office.receive(wrappings(f"Re {quoted}")[wrapping](from_=STRANGER))
    assert held(*two) == [True, False]


@pytest.mark.parametrize(
    ("ref", "written"), [("LV-1", "lv 1"), ("A7", "A7"), ("Ape", "APE"), ("4711", "4711")]
)
def test_a_short_ref_is_found_in_an_attachment_too(office, ref, written):
    first, second = office.submit("LV-VALKA-9"), office.submit(ref)
    office.sweep()
    files = {"answer.pdf": pdf(f"We refuse {written}.")}
    office.receive(letter(answering=first.rounds.get().letter, files=files))
    assert held(first, second) == [True, True]


def test_a_short_ref_is_not_found_within_a_checksum(office):
    first, second = office.submit("LV-VALKA-9"), office.submit("A7")
    office.sweep()
    office.receive(letter(answering=first.rounds.get().letter, headers={"X-Checksum": "03a7f1"}))
    assert held(first, second) == [True, False]


def test_a_returned_copy_is_found_where_it_stands_as_the_headers_of_a_part(office, two):
    copy = part("Dear colleagues", message_id=two[0].rounds.get().letter.message_id)
    office.receive(multipart(part("User unknown"), copy, from_="<MAILER-DAEMON>", subject="Returned mail"))
    assert held(*two) == [True, False]


@pytest.mark.parametrize(
    ("outcome", "holds"), [("displayed", False), ("deleted", True), ("processed/error", True)]
)
def test_a_rejection_in_the_form_of_a_receipt_holds(office, case, ours, outcome, holds):
    fields = f"Original-Message-ID: {ours.message_id}\r\nDisposition: automatic-action/x; {outcome}\r\n"
    stated = part(fields, content_type="message/disposition-notification")
    office.receive(multipart(part("Your message"), stated, subtype="report", from_="postmaster@est.example"))
    assert held(case) == [holds]


def test_a_file_that_cannot_be_searched_holds_every_request(office, two):
    office.receive(letter(answering=two[0].rounds.get().letter, files={"answer.cdoc": b"encrypted"}))
    assert held(*two) == [True, True]


def test_the_other_partys_own_request_holds_none_of_ours(office, two):
    office.take_request("EE-1")
    assert held(*two) == [False, False]


def test_a_message_from_before_the_sending_holds_nothing(office):
    office.receive(letter("Greetings"))
    office.go_to(1)
    case = office.submit("A")
    office.sweep()
    office.receive(letter("About LVA-2027-0001"), arrived=on_day(0))
    office.sweep(67)
    assert statuses(case) == {"A": MARKED}


def test_a_refusal_holds_a_request_that_was_sent_while_the_clock_was_ahead(office):
    office.go_to(3)
    case = office.submit("A")
    office.sweep()
    office.go_to(1)
    office.receive(letter("We refuse"))
    office.sweep(70)
    assert statuses(case) == {"A": "waiting"}


def test_a_message_still_holds_after_the_request_is_sent_again(office, case, ours):
    office.receive(letter("We refuse"))
    office.go_to(5)
    resending.send_again(case, ours, reason="Lost.", **office.acting)
    office.sweep()
    assert held(case) == [True]


@pytest.mark.parametrize(("sender", "to", "holds"), [(THEIRS, OURS, True), (OURS, THEIRS, False)])
def test_where_both_are_hosted_only_mail_for_the_requester_holds_by_its_sender(
    office, hosted_est, sender, to, holds
):
    case = office.submit("A")
    office.receive(eml(from_=sender, to=to, subject="Hello"))
    assert held(case) == [holds]


def test_where_both_are_hosted_a_quoted_id_holds_from_either_inbox(office, hosted_est):
    case = office.submit("A")
    message = office.receive(eml(case.rounds.get().letter.message_id, from_=STRANGER, to=THEIRS, subject="x"))
    assert (message.party, held(case)) == (hosted_est, [True])


def test_a_bounce_of_one_request_stops_its_clock_and_leaves_the_other_alone(office, two):
    office.receive(failure_report(two[0].rounds.get().letter))
    assert (shown(two[0])["received_on"], held(*two)) == (None, [False, False])


def test_a_report_that_names_only_the_recipient_holds_every_request_to_it(office, two):
    office.receive(eml(f"{THEIRS}: 550 5.1.1 unknown", from_="gate@relay.example", subject="Teade"))
    assert held(*two) == [True, True]


def test_a_bounce_of_the_reminder_holds(office, case):
    office.sweep(45)
    office.receive(failure_report(case.rounds.get().reminder))
    assert (shown(case)["received_on"], held(case)) == ("2027-01-11", [True])


def test_a_bounce_of_a_warning_to_our_staff_holds_nothing_and_earns_no_other(office, case):
    office.receive(letter("About LVA-2027-0001", sender=STRANGER))
    office.sweep()
    [warning] = office.sent("warning")
    office.receive(delivery_report(warning.as_bytes(), office.officer.email))
    office.sweep()
    assert (held(case), len(office.sent("warning"))) == ([False], 1)


def test_reports_from_every_recipient_leave_nothing_to_clear(office, est):
    est.addresses.append("second@est.example")
    est.save()
    case = office.submit("A")
    office.sweep()
    for address in est.addresses:
        office.receive(failure_report(case.rounds.get().letter, address))
    assert not case.filings.filter(meaning="unclassified").exists()


def test_a_queued_message_holds_once_the_id_that_it_quotes_proves_to_be_our_letters(office, case, ours):
    office.receive(eml(from_=STRANGER, subject="No", in_reply_to="<AM0PR01@prod.example>"))
    assert held(case) == [False]
    copy = office.receive(bytes(ours.raw).replace(ours.message_id.encode(), b"<AM0PR01@prod.example>"))
    assert (copy.nature, held(case)) == ("own", [True])


def test_a_queued_message_holds_once_its_sender_proves_to_be_the_other_partys(office, est, case):
    office.receive(letter("No", sender="mari@ttja.example"))
    office.go_to(65)
    est.addresses.append("office@ttja.example")
    est.save()
    office.sweep(66)
    assert held(case) == [True]


def test_a_message_holds_once_a_mistaken_reply_is_taken_back(office, case):
    office.record(case, A="agreed", B="agreed")
    office.receive(letter("We refuse"))
    office.go_to(70)
    replies.retract(Reply.objects.first(), reason="A mistake.", **office.acting)
    assert held(case) == [True]  # even before the sweep has judged its mail again
    office.sweep()
    assert (statuses(case)["A"], case.filings.count()) == ("waiting", 1)


def test_a_message_holds_once_it_proves_to_have_come_in_time(office, case):
    raw = letter("We refuse")
    office.go_to(66)
    office.receive(raw)
    office.receive(raw, arrived=on_day(65))
    office.sweep()
    assert held(case) == [True]


def upload(office, raw):
    inbox.receive(raw, arrived_at=office.acting["now"], now=office.acting["now"], by_hand=True)
    office.sweep()


def test_a_stand_in_holds_until_its_original_is_uploaded_which_takes_its_arrival(office, case, ours):
    office.go_to(60)
    stand_in = office.receive(sample("exchange-placeholder", ours))
    assert triage.clear(case, [stand_in], everywhere=True, **office.acting) == 0
    office.go_to(70)
    subject = "Re: Coordination request LVA-2027-0001"
    office.receive(letter(subject, "Another message, which the mailbox does serve."))
    upload(office, letter("Re: Something else LVA-2027-0001"))
    assert stand_in.filings.get().meaning == "unclassified"
    upload(office, letter(subject, "We refuse."))
    original = Incoming.objects.get(text="We refuse.")
    assert (stand_in.filings.get().meaning, original.arrived_at, held(case)) == ("other", on_day(60), [True])
    triage.clear(case, [original], everywhere=False, **office.acting)
    assert held(case) == [False]


def test_only_mail_that_could_matter_is_wanted_from_other_folders(case, ours):
    def wanted(raw=None, **headers):
        return concerns.may_matter(raw or eml(**{"from_": STRANGER, "subject": "Offer"} | headers))

    assert not wanted()
    assert not wanted(cc=THEIRS)
    assert wanted(from_="mari@dhs.est.example")
    assert wanted(references=ours.message_id)
    assert wanted(subject="LVA-2027-0001")
    assert wanted(from_="mailer-daemon@relay.example", body=THEIRS)
    assert wanted(letter("Cells", sender=STRANGER, files={"a.txt": notice(estonian("EE-1"))}))


AUTOMATIC = [
    {"auto_submitted": "auto-replied"},
    {"auto_submitted": "auto-generated"},
    {"precedence": "bulk"},
    {"x_autoreply": "yes"},
    {"x_auto_response_suppress": "All"},
]
OTHER_HEADERS = [{}, {"auto_submitted": "no"}, {"return_path": "<>"}, {"list_id": "<a.est.example>"}]
AWAY = ["Automatic reply: x", "Out of Office", "Automaatvastus: x", "Automātiskā atbilde: x"]
SUBJECTS = [
    "RE: Automatic reply: x",
    "Undeliverable: x",
    "Read: x",
    "Kättesaamise kinnitus",
    "Puhkusel",
    "LVA-2027-0001",
    "",
]
SAID = [
    "We refuse.",
    "Your letter has been received.",
    "Olen puhkusel.",
    "Vēstule saņemta.",
    "Мы согласны.",
    "",
]
WRAPPED = {
    "plain": lambda text, **h: eml(text, **h),
    "HTML": lambda text, **h: eml(f"<p>{text}</p>", content_type="text/html", **h),
    "logo": lambda text, **h: multipart(
        part(text), part(b"x", content_type="image/png", content_id="<l>"), **h
    ),
    "scan": lambda text, **h: multipart(part(text), file("scan.png", b"x", "image/png"), **h),
    "PDF": lambda text, **h: with_files(("a.pdf", pdf("No")), **h),
    "forwarded": lambda text, **h: with_files(("a.eml", eml(text)), **h),
    "winmail.dat": lambda text, **h: with_files(("winmail.dat", winmail({}, text.encode())), **h),
    "cut short": lambda text, **h: multipart(part(text), **h)[:-8],
}
LINE = st.text(st.characters(categories=["L", "N", "P", "Zs"]), max_size=40)


@settings(max_examples=120, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    sender=st.sampled_from([THEIRS, "mari@est.example", "noreply@dhs.est.example", "postmaster@est.example"]),
    headers=st.sampled_from(AUTOMATIC + OTHER_HEADERS),
    subject=st.sampled_from(AWAY) | st.sampled_from(SUBJECTS) | LINE,
    text=st.sampled_from(SAID) | LINE,
    wrapping=st.sampled_from(list(WRAPPED)),
    kind=st.sampled_from(
        [None, None, None, None, "reply", "warning", "acknowledgement", "reminder", "notice"]
    ),
    in_thread=st.booleans(),
)
def test_whatever_the_other_party_writes_holds_unless_it_is_of_a_harmless_kind(
    office, case, ours, sender, headers, subject, text, wrapping, kind, in_thread
):
    by_machine = headers in AUTOMATIC and not sender.startswith("postmaster") and wrapping != "cut short"
    away = not kind and subject in AWAY and wrapping in ("plain", "HTML", "logo")
    harmless = by_machine and (away or kind in ("acknowledgement", "reminder", "notice"))
    thread = ours.message_id if in_thread else None
    raw = WRAPPED[wrapping](
        text, from_=sender, subject=subject, x_coordination_kind=kind, references=thread, **headers
    )
    with transaction.atomic():
        office.receive(raw)
        assert held(case) == [not harmless]
        transaction.set_rollback(True)
