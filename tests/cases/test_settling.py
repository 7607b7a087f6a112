"""Clearing the messages that hold a request, and the record that a mark leaves."""

import io
import re
import zipfile

import pypdf
import pytest
from django.urls import reverse

from coordination.cases import evidence, triage
from coordination.cases.arrival import Arrival
from coordination.cases.models import Filing
from coordination.formats.exchange import Entry, Submission
from coordination.mail import mailbox
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.models import Role
from coordination.requests import replies
from coordination.requests.clock import releasing, screening
from coordination.requests.incoming import entering
from coordination.requests.models import Reply, Request
from coordination.site import today
from tests.formats.mime.build import delivery_report, eml, multipart, part
from tests.people import make_user
from tests.requests.office import THEIRS, estonian, events, failure_report, letter, on_day, shown, statuses

SILENT = {"A": "coordinated_by_silence", "B": "coordinated_by_silence"}
AWAY = {"Auto-Submitted": "auto-replied"}


@pytest.fixture
def client(as_user, office):
    """Signs in afresh, as a session would not outlast the days that pass."""
    return lambda: as_user(office.officer)


def page(client, case):
    return client.get(case.get_absolute_url()).text


def record_text(case, party, now):
    with zipfile.ZipFile(io.BytesIO(evidence.bundle(case, party, now))) as archive:
        pages = pypdf.PdfReader(io.BytesIO(archive.read(f"{case}.pdf"))).pages
    return " ".join(" ".join(each.extract_text() for each in pages).split())


def titles(office):
    return [task.title for task in today.lines(office.party, office.acting["now"])]


def test_a_held_request_shows_its_messages_and_clears_those_that_are_ticked(office, case, client):
    html = part("<p>We <b>refuse</b> &lt;all&gt;.</p>", content_type="text/html")
    stub = office.receive(multipart(part("See the HTML."), html, subtype="alternative"))
    others = [office.receive(letter(f"Thanks {n} for LVA-2027-0001", files={"a.txt": b"x"})) for n in (1, 2)]
    shown_first = page(client(), case)
    assert all(
        words in shown_first
        for words in ("We refuse &lt;all&gt;.", "Thanks 2", "a.txt", "It names this case.")
    )
    url = reverse("cases:clear", args=[case.reference])
    assert client().post(url, {"messages": [each.pk for each in others]}).url == case.get_absolute_url()
    assert [filed.message for filed in case.filings.filter(meaning="unclassified")] == [stub]
    client().post(url, {"messages": stub.pk})
    assert not shown(case)["held"]


def test_only_an_officer_of_the_party_that_got_a_message_clears_it(office, hosted_est, as_user):
    case = office.submit("A")
    message = office.receive(letter("Private words on LVA-2027-0001"))
    url = reverse("cases:clear", args=[case.reference])
    theirs = as_user(make_user(hosted_est, Role.OFFICER))
    assert (
        as_user(make_user(office.party, Role.VIEWER)).post(url, {"messages": message.pk}).status_code == 403
    )
    theirs.post(url, {"messages": message.pk})
    assert shown(case)["held"]
    assert "Private words" not in page(theirs, case)


@pytest.mark.parametrize(("everywhere", "state"), [(False, "queued"), (True, "dismissed")])
def test_a_message_of_no_case_is_cleared_for_one_request_or_for_all(office, case, everywhere, state):
    other = office.submit("C")
    office.sweep()
    message = office.receive(letter("Greetings"))
    triage.clear(case, [message], everywhere=everywhere, **office.acting)
    message.refresh_from_db()
    assert (shown(case)["held"], shown(other)["held"], message.state) == (False, not everywhere, state)


def test_no_message_is_ticked_beforehand_and_the_page_says_when_clearing_will_mark(office, case, client):
    for subject in ("Greetings", "We refuse"):
        office.receive(letter(subject))
    assert "Once nothing holds the request" not in page(client(), case)
    office.sweep(66)
    text = page(client(), case)
    assert "Once nothing holds the request" in text
    assert "None of these 2 decides anything here" in text
    assert [" checked" in box for box in re.findall('<input type="checkbox"[^>]*>', text)] == [False, False]


def test_filing_a_message_under_one_request_ends_its_hold_on_the_others(office, case):
    other = office.submit("C")
    office.sweep()
    triage.file_under(office.receive(letter("Greetings")), other, **office.acting)
    assert (shown(case)["held"], shown(other)["held"]) == (False, True)


def test_a_message_that_is_entered_as_a_request_holds_ours_no_longer(office, case, est):
    message = office.receive(letter("Please coordinate our cell"))
    arrival = Arrival(sender=est, on=on_day(0).date(), message=message, by=office.officer)
    listed = Submission(entries=(Entry(ref="EE-1", cell=estonian("EE-1")),))
    entering.enter(entering.notices_of(listed, est), arrival, now=on_day(0))
    office.sweep(66)
    assert statuses(case) == SILENT


def test_a_message_holds_again_when_the_reply_recorded_from_it_is_taken_back(office, case):
    message = office.receive(letter(text="We refuse B.", answering=case.rounds.get().letter))
    office.record(case, message=message, A="agreed", B="agreed")
    office.sweep(70)
    replies.retract(Reply.objects.get(cell__ref="B"), reason="Misread.", **office.acting)
    office.sweep()
    assert (statuses(case), shown(case)["held"]) == ({"A": "agreed", "B": "waiting"}, True)


def test_an_officer_confirms_an_uncertain_report_and_the_clock_stops(office, case, client):
    report = office.receive(eml(f"No: {THEIRS}", from_="postmaster@relay.example", subject="Teade"))
    assert "Our request of 11 Jan 2027 reached nobody" in page(client(), case)
    url = reverse("cases:confirm_bounce", args=[report.pk, case.reference])
    client().post(url, {"letter": "nonsense"})
    assert shown(case)["held"]
    client().post(url, {"letter": case.rounds.get().letter_id})
    assert (shown(case)["received_on"], shown(case)["held"]) == (None, False)


def test_a_report_that_may_be_about_our_reply_is_put_before_an_officer(office):
    case = office.take_request("EE-1")
    office.answer(case, **{"EE-1": "refused"})
    office.sweep()
    office.receive(eml(f"No: {THEIRS}", from_="postmaster@relay.example", subject="Teade"))
    assert any("Check that our letter arrived" in str(event.text) for event in events(case, "warning"))
    assert f"Check that our letter about {case} arrived" in titles(office)
    reply = Outgoing.objects.get(kind="reply")
    triage.confirm_bounce(case.filings.get(meaning="unclassified"), reply, **office.acting)
    assert statuses(case) == {"EE-1": "waiting"}


def test_a_delay_notice_stays_on_the_first_page_until_day_0_is_checked(office, case, client):
    office.receive(delivery_report(bytes(case.rounds.get().letter.raw), THEIRS, action="delayed"))
    assert titles(office) == ["Check day 0 of LVA-2027-0001"]
    assert "Day 0 may be wrong." in page(client(), case)
    client().post(reverse("requests:confirm_day_0", args=[case.reference]))
    assert titles(office) == []


def test_the_record_names_the_folders_the_messages_and_who_cleared_each(office, case, client, monkeypatch):
    ours = case.rounds.get().letter
    office.receive(letter("Automatic reply: away", answering=ours, headers=AWAY))
    office.receive(letter("Released", answering=ours))
    releasing.release_hold(case, reason="A greeting.", **office.acting)
    office.go_to(2)
    triage.dismiss(office.receive(letter("Greetings")), **office.acting)
    monkeypatch.setattr(mailbox, "configured", lambda: True)
    monkeypatch.setattr(
        mailbox, "folders_read", lambda: [(name, on_day(66, "00:00")) for name in ("INBOX", "Junk")]
    )
    monkeypatch.setattr(mailbox, "folders_left_alone", lambda: ["Sent"])
    office.sweep(66, "00:00")
    expected = [
        "These folders were read until 18 Mar 2027, 00:00: INBOX, Junk.",
        "These folders were left alone: Sent.",
        "“Automatic reply: away”. It needed no officer: out-of-office message.",
        f"“Released”. {office.officer} released its hold on 11 Jan 2027.",
        f"“Greetings”. {office.officer} cleared it on 13 Jan 2027: other correspondence.",
    ]
    for text in (page(client(), case), record_text(case, office.party, on_day(66))):
        assert [line for line in expected if line not in text] == []


def test_the_other_party_is_told_nothing_of_our_mail(office, hosted_est, as_user):
    case = office.submit("A", "B")
    quoting = letter("Private words", sender="x@operator.example", answering=case.rounds.get().letter)
    triage.clear(case, [office.receive(quoting)], everywhere=False, **office.acting)
    office.sweep(66)
    assert "Private words" in record_text(case, office.party, on_day(66))
    theirs = [
        page(as_user(make_user(hosted_est, Role.OFFICER)), case),
        record_text(case, hosted_est, on_day(66)),
    ]
    for text in (*theirs, office.sent("notice")[0].as_string()):
        assert not any(word in text for word in ("Private words", "operator.example", "mailbox"))


def as_release_1_left_it(office, raw, *, nature, case=None):
    """Stored, and either filed as harmless or queued."""
    message = Incoming.objects.create(
        party=office.party,
        sender=THEIRS,
        subject="Old",
        nature=nature,
        raw=raw,
        fingerprint=nature,
        arrived_at=on_day(20),
        state="filed" if case else "queued",
    )
    if case:
        Filing.objects.create(case=case, message=message, meaning="automatic")
    Request.objects.update(screened="")
    return message


@pytest.mark.parametrize("filed", [True, False])
def test_the_upgrade_judges_the_mail_of_a_running_request_again(office, case, filed):
    raw = letter("Refusal", "We refuse.", headers=AWAY)
    as_release_1_left_it(office, raw, nature="out_of_office", case=case if filed else None)
    office.go_to(30)
    screening.judge_earlier_releases_mail(on_day(30))
    assert shown(case)["held"]


def test_the_upgrade_leaves_what_an_officer_has_classified(office, case):
    message = office.receive(letter("LVA-2027-0001"))
    triage.classify(message.filings.get(), "automatic", **office.acting)
    Request.objects.update(screened="")
    screening.judge_earlier_releases_mail(on_day(0))
    assert not shown(case)["held"]


@pytest.mark.parametrize("bounce", [True, False])
def test_the_upgrade_lists_a_mark_that_would_have_been_held_and_does_not_undo_it(
    office, case, client, bounce
):
    office.sweep(66)
    raw = failure_report(case.rounds.get().letter) if bounce else letter("Refusal")
    message = as_release_1_left_it(office, raw, nature="person")
    for _twice in range(2):
        screening.judge_earlier_releases_mail(on_day(66))
        office.sweep()
    assert statuses(case) == SILENT
    assert titles(office) == ["Check the coordination by silence of LVA-2027-0001"]
    assert sum("would have held" in str(event.text) for event in events(case, "warning")) == 1
    assert "Would have held the mark" in page(client(), case)
    triage.clear(case, [message], everywhere=False, **office.acting)
    assert titles(office) == []
