"""Reading every folder, on two IMAP servers that share no code."""

import imaplib
from datetime import UTC, datetime, timedelta
from functools import partial
from types import SimpleNamespace

import pytest
from imapclient import IMAPClient

from coordination.mail import imap, mailbox
from coordination.mail.models import Folder, Incoming, Mailbox
from tests.dovecot import dovecot
from tests.formats.mime.build import eml
from tests.mail.letters import OURS, queue
from tests.mailservers import PASSWORD, MailServers

NOW = datetime(2025, 6, 2, 10, tzinfo=UTC)  # in the past, since Dovecot stamps nothing with a future time


@pytest.fixture(params=["pymap", pytest.param("Dovecot", marks=pytest.mark.servers)])
def server(request, lva, tmp_path, settings, time_machine):
    time_machine.move_to(NOW, tick=False)
    if request.param == "Dovecot":
        with dovecot() as running:
            settings.IMAP_URL = f"{running.url}?timeout=30"
            yield running
        return
    with MailServers(tmp_path, imap="imap") as mail:
        settings.IMAP_URL = mail.imap.url(OURS)

        def client():
            program = IMAPClient("127.0.0.1", mail.imap.port, ssl=False)
            program.login(OURS, PASSWORD)
            return program

        yield SimpleNamespace(append=partial(mail.imap.append, OURS), client=client)


@pytest.fixture
def commands(monkeypatch):
    """The names of the IMAP commands that are sent."""
    sent, send = [], imaplib.IMAP4._command

    def noting(client, name, *args):
        sent.append(name)
        return send(client, name, *args)

    monkeypatch.setattr(imaplib.IMAP4, "_command", noting)
    return sent


def put(server, folder, subject=None, days_ago=0):
    raw = eml(subject=subject or folder, message_id=None)
    server.append(raw, arrived=NOW - timedelta(days_ago), folder=folder)


def read(now=NOW, **options):
    mailbox.read(now, wanted=lambda raw: b"lunch" not in raw, **options)
    return sorted(Incoming.objects.values_list("subject", flat=True))


def move(server, source, target):
    with server.client() as client:
        client.select_folder(source)
        client.move(client.search(), target)


def test_every_folder_but_sent_and_drafts_is_read(server):
    wanted = ["2026", "Deleted Items", "INBOX", "Junk", "Mēstules", "Projects/Sent"]
    for folder in (*wanted, "Sent Items", "Drafts", "Saadetud üksused"):
        put(server, folder)
    assert read() == wanted
    assert sorted(mailbox.folders_read()) == [(folder, NOW) for folder in wanted]
    assert {"Sent Items", "Drafts", "Saadetud üksused"} <= set(mailbox.folders_left_alone())


@pytest.mark.servers
def test_folder_that_the_server_flags_as_sent_is_left_alone_whatever_its_name(lva, settings):
    with dovecot() as server:
        settings.IMAP_URL = server.url
        put(server, "Izejošie")
        put(server, "Archive/Estonia")  # under a name that holds no mail itself
        assert read(back_to=NOW.date()) == ["Archive/Estonia"]
    assert (mailbox.folders_left_alone(), mailbox.problem(NOW)) == (["Drafts", "Izejošie"], "")


def test_only_the_configured_folder_is_taken_in_whole(server):
    put(server, "INBOX", "lunch at noon")
    put(server, "Junk", "free lunch")
    put(server, "Junk", "refusal", days_ago=3)
    assert read() == ["lunch at noon", "refusal"]
    assert Incoming.objects.get(subject="refusal").arrived_at == NOW - timedelta(3)


def test_option_names_folders_to_leave_alone(server, settings):
    for folder in ("Junk", "Personal", "Personal affairs", "Old", "Older"):
        put(server, folder)
    settings.IMAP_URL += "&skip=personal&skip=Old*&skip=INBOX"
    assert read() == ["Junk", "Personal affairs"]
    assert {"Personal", "Old", "Older"} <= set(mailbox.folders_left_alone())
    assert ("INBOX", NOW) in mailbox.folders_read()


def test_with_nothing_new_each_folder_is_asked_only_for_its_status(server, commands):
    put(server, "INBOX")
    put(server, "INBOX", "too old", days_ago=400)
    put(server, "Junk", "free lunch")
    read()
    assert set(commands) <= {
        "CAPABILITY",
        "LOGIN",
        "LIST",
        "STATUS",
        "EXAMINE",
        "UID",
        "UNSELECT",
        "LOGOUT",
        "APPEND",
    }
    with server.client() as client:
        client.select_folder("Junk", readonly=True)
        assert [set(flags) - {b"\\Recent"} for flags in client.get_flags(client.search()).values()] == [set()]
    commands.clear()
    read()
    assert [each for each in commands if each != "CAPABILITY"] == [
        "LOGIN",
        "LIST",
        "STATUS",
        "STATUS",
        "LOGOUT",
    ]


def test_message_that_is_moved_is_stored_once(server):
    put(server, "Junk")
    read()
    move(server, "Junk", "INBOX")
    assert read() == ["Junk"]


def test_message_moved_to_a_folder_that_has_just_been_read_is_not_missed(server, monkeypatch):
    put(server, "Junk", "free lunch")
    read()
    put(server, "Junk", "refusal")
    status, moves = imap.status, [partial(move, server, "Junk", "INBOX")]

    def moving_first(client, folder):
        if folder == "Junk" and moves:
            moves.pop()()
        return status(client, folder)

    monkeypatch.setattr(imap, "status", moving_first)
    assert "refusal" in read()


def test_folder_that_cannot_be_read_stops_no_other_and_the_read_does_not_count(server, monkeypatch):
    for folder in ("Closed", "Junk"):
        put(server, folder)
    select = IMAPClient.select_folder

    def refusing(client, folder, **options):
        if folder == "Closed":
            raise IMAPClient.Error("NO Permission denied")
        return select(client, folder, **options)

    with monkeypatch.context() as patch:
        patch.setattr(IMAPClient, "select_folder", refusing)
        assert (read(), mailbox.read_since(NOW)) == (["Junk"], False)
    assert "Folder “Closed”: NO Permission denied" in mailbox.problem(NOW)
    assert (read(), mailbox.read_since(NOW)) == (["Closed", "Junk"], True)


def test_folder_that_is_renamed_is_read_under_its_new_name(server):
    put(server, "Estonia", "one")
    read()
    put(server, "Estonia", "two")
    with server.client() as client:
        client.rename_folder("Estonia", "Igaunija")
    assert read() == ["one", "two"]
    assert not Folder.objects.filter(name="Estonia").exists()


def test_upgraded_installation_reads_the_other_folders_back_to_its_running_requests(server):
    read()
    Folder.objects.all().delete()
    Mailbox.objects.update(since=NOW.date() - timedelta(900), folders_read=[])  # as release 1.0.0 left it
    assert not mailbox.read_since(NOW)
    put(server, "Junk", "refusal", days_ago=150)
    put(server, "Junk", "years ago", days_ago=800)
    assert read(back_to=NOW.date() - timedelta(160)) == ["refusal"]
    assert mailbox.read_since(NOW)


def test_option_since_hides_no_answer_to_a_running_request(server, settings):
    settings.IMAP_URL += f"{'&' if '?' in settings.IMAP_URL else '?'}since={NOW.date()}"
    put(server, "INBOX", "before the request", days_ago=40)
    put(server, "INBOX", "refusal", days_ago=20)
    assert read(back_to=NOW.date() - timedelta(30)) == ["refusal"]


def test_what_was_passed_over_is_looked_at_again_when_a_party_gets_another_address(server, est):
    put(server, "Junk")
    mailbox.read(NOW, wanted=lambda raw: False)
    assert read() == []
    est.addresses.append("new@ttja.example")
    est.save()
    assert read() == ["Junk"]


def test_read_under_a_clock_that_was_ahead_proves_nothing(server, time_machine, monkeypatch):
    time_machine.move_to(NOW + timedelta(365), tick=False)
    read(NOW + timedelta(365))
    time_machine.move_to(NOW, tick=False)
    put(server, "INBOX")
    with monkeypatch.context() as patch:
        patch.setattr(imap, "connect", lambda server: 1 / 0)
        read()
    assert not mailbox.read_since(NOW)
    assert read() == ["INBOX"]


def test_clock_that_stands_behind_does_not_backdate_an_arrival(server, lva, time_machine):
    queue(lva, now=NOW - timedelta(5))
    put(server, "INBOX")
    time_machine.move_to(NOW - timedelta(365), tick=False)
    read(NOW - timedelta(365))
    assert Incoming.objects.get().arrived_at == NOW
