"""Reading a real IMAP server."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest
from django.db import OperationalError, connection
from imapclient import IMAPClient

from coordination.mail import inbox, mailbox, outbox, staff
from coordination.mail.models import Incoming, Mailbox, Outgoing
from coordination.parties import audit
from tests.formats.mime.build import eml
from tests.mail.letters import NOW, OURS, queue
from tests.mailservers import PASSWORD, MailServers

pytestmark = pytest.mark.usefixtures("clock")


def after(**time):
    return NOW + timedelta(**time)


def arrive(mail, *subjects, arrived=NOW, **options):
    for subject in subjects:
        mail.imap.append(OURS, eml(subject=subject, message_id=None), arrived=arrived, **options)


def subjects():
    return list(Incoming.objects.order_by("pk").values_list("subject", flat=True))


@pytest.mark.parametrize("scheme", ["imaps", "imap+tls", "imap"])
def test_message_is_stored_whole_and_dated_by_the_server(lva, tmp_path, settings, scheme):
    arrived = datetime.fromisoformat("2027-01-09T23:59:30+02:00")
    with MailServers(tmp_path, imap=scheme) as mail:
        settings.IMAP_URL = mail.imap.url(OURS)
        mail.imap.append(OURS, eml(), arrived=arrived)
        mailbox.read(NOW)
        assert mail.imap.flags(OURS) == [set()], "it is still there, and still unread"
    message = Incoming.objects.get()
    assert (bytes(message.raw), message.arrived_at) == (eml(), arrived)
    assert mailbox.problem(NOW) == ""


def test_only_new_messages_are_fetched(mail, monkeypatch):
    arrive(mail, "one", "two")
    mailbox.read(NOW)
    fetched = []
    monkeypatch.setattr(inbox, "receive", lambda raw, **_: fetched.append(raw))
    mailbox.read(NOW)
    arrive(mail, "three")
    mailbox.read(NOW)
    assert fetched == [eml(subject="three", message_id=None)]


def test_renumbered_mailbox_is_read_again_and_nothing_is_doubled(mail):
    arrive(mail, "one", "two")
    mailbox.read(NOW)
    mail.imap.rebuild(OURS)
    arrive(mail, "three", "one")
    mailbox.read(NOW)
    assert subjects() == ["one", "two", "three"]


def test_first_read_leaves_years_of_old_mail_alone_until_asked(mail, settings):
    arrive(mail, "old", arrived=after(days=-400))
    arrive(mail, "running", arrived=after(days=-64))
    mailbox.read(NOW)
    assert subjects() == ["running"]
    settings.IMAP_URL = mail.imap.url(OURS, since="2020-01-01")
    mailbox.read(NOW)
    assert subjects() == ["running", "old"]


def test_first_read_reaches_back_to_our_first_message(lva, mail):
    queue(lva, now=after(days=-200))
    arrive(mail, "reply", arrived=after(days=-199))
    mailbox.read(NOW)
    assert subjects() == ["reply"]


def test_folder_is_named_by_the_path(mail, settings):
    arrive(mail, "inbox")
    arrive(mail, "filed", folder="Sakari/Igaunijā")
    settings.IMAP_URL = mail.imap.url(OURS, folder="Sakari/Igaunijā")
    mailbox.read(NOW, wanted=lambda raw: False)
    assert subjects() == ["filed"]


def test_unreadable_message_is_kept_and_the_next_is_read(mail):
    mail.imap.append(OURS, b"\xff\xd8\x00 not mail\r\n", arrived=NOW)
    arrive(mail, "next")
    mailbox.read(NOW)
    assert [bool(message.problem) for message in Incoming.objects.order_by("pk")] == [True, False]


def test_read_that_breaks_off_does_not_count_and_is_resumed(mail, monkeypatch):
    arrive(mail, "one", "two", "three")
    receive = inbox.receive

    def dropped(raw, **options):
        if b"two" in raw:
            raise OperationalError("the connection was lost")
        receive(raw, **options)

    monkeypatch.setattr(inbox, "receive", dropped)
    mailbox.read(NOW)
    assert not mailbox.read_since(NOW)
    monkeypatch.setattr(inbox, "receive", receive)
    mailbox.read(after(minutes=1))
    assert subjects() == ["one", "two", "three"]


def test_message_that_the_server_withholds_stops_no_other_and_is_asked_for_again(mail, monkeypatch):
    arrive(mail, "withheld", "next")
    fetch = IMAPClient.fetch

    def refusing(client, *args):
        fetched = fetch(client, *args)
        if "withheld" in str(fetched):
            raise IMAPClient.Error("NO The message could not be converted")
        return fetched

    monkeypatch.setattr(IMAPClient, "fetch", refusing)
    mailbox.read(NOW)
    assert (subjects(), mailbox.read_since(NOW)) == (["next"], False)
    monkeypatch.setattr(IMAPClient, "fetch", fetch)
    mailbox.read(NOW)
    assert (subjects(), mailbox.read_since(NOW)) == (["next", "withheld"], True)


def test_mailbox_counts_as_read_up_to_the_start_of_the_read(mail):
    assert not mailbox.read_since(NOW)
    mailbox.read(NOW)
    assert mailbox.read_since(NOW)
    assert not mailbox.read_since(after(seconds=1))
    assert "has not been read since" in mailbox.problem(after(minutes=16))


def test_without_a_mailbox_nothing_waits_for_one(db):
    mailbox.read(NOW)
    assert mailbox.read_since(NOW)
    assert mailbox.problem(NOW) == ""


def test_staff_are_warned_once_for_each_outage_but_not_of_one_missed_read(mail, clock):
    warnings = Outgoing.objects.filter(kind="warning")
    mailbox.read(NOW)
    mail.imap.stop()
    mailbox.read(after(minutes=1))
    assert warnings.count() == 0
    arrive(mail, "meanwhile", arrived=after(days=1))
    for days in (1, 2, 3):
        mailbox.read(after(days=days))
    assert [warning.recipients for warning in warnings.all()] == [[OURS]]
    assert "cannot be read" in mailbox.problem(after(days=3))
    assert not mailbox.read_since(after(minutes=1))

    mail.imap.start()
    mailbox.read(after(days=4))
    assert Incoming.objects.get().arrived_at == after(days=1)
    assert mailbox.problem(after(days=4)) == ""
    mail.imap.stop()
    mailbox.read(after(days=5))
    assert warnings.count() == 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"password": PASSWORD + "!"}, "AUTHENTICATIONFAILED"),
        ({"ca_file": ""}, "certificate"),
        ({"folder": "Missing"}, "does not exist"),
    ],
)
def test_wrong_setting_is_named_without_the_password(mail, settings, options, cause):
    settings.IMAP_URL = mail.imap.url(OURS, **options)
    mailbox.read(NOW)
    assert cause in mailbox.problem(NOW)
    assert PASSWORD not in mailbox.problem(NOW)


def test_hanging_server_is_given_up_on(mail, settings):
    settings.IMAP_URL = mail.imap.url(OURS, timeout=0.3)
    mail.imap.hang_at = "greeting"
    mailbox.read(NOW)
    assert "timed out" in mailbox.problem(NOW)


def test_warning_to_staff_comes_back_as_our_own_and_needs_no_filing(lva, mail, officer):
    staff.warn(lva, subject="Day 45 is near", body="LVA-2027-0001", now=NOW, officer=officer)
    outbox.deliver(NOW)
    mailbox.read(NOW)
    assert mail.smtp.messages[0].recipients == [OURS, officer.email]
    assert list(Incoming.objects.values_list("nature", "state")) == [("own", "dismissed")]


@pytest.mark.django_db(transaction=True)
def test_six_sweeps_at_once_store_each_message_once(mail):
    arrive(mail, *"abcdefgh")

    def sweep(_):
        mailbox.read(NOW)
        connection.close()

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(sweep, range(6)))
    assert sorted(subjects()) == list("abcdefgh")
    assert mailbox.problem(NOW) == ""


def test_message_that_cannot_be_stored_stops_no_other_and_the_read_does_not_count(mail, monkeypatch):
    arrive(mail, "one", "two")
    receive = inbox.receive

    def fail_on_one(raw, **options):
        if b"Subject: one" in raw:
            raise ValueError
        return receive(raw, **options)

    with monkeypatch.context() as patch:
        patch.setattr(inbox, "receive", fail_on_one)
        mailbox.read(NOW)
    assert (subjects(), mailbox.read_since(NOW)) == (["two"], False)
    mailbox.read(NOW)
    assert (subjects(), mailbox.read_since(NOW)) == (["two", "one"], True)


def test_server_that_hands_out_old_numbers_again_is_read_from_the_start(mail):
    mailbox.read(NOW)
    Mailbox.objects.update(last_uid=10**6)  # as after the server is restored from a backup
    arrive(mail, "one")
    mailbox.read(NOW)
    assert subjects() == ["one"]


def test_first_read_that_comes_late_reaches_back_to_the_setting_up(lva, mail, clock):
    audit.record(None, "Set up", NOW, party=lva)
    arrive(mail, "one")
    clock.move_to(after(days=200))
    mailbox.read(after(days=200))
    assert subjects() == ["one"]
