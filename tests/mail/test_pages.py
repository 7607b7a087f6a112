from datetime import UTC, datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from coordination.formats.mime import Attachment
from coordination.mail import inbox, mailbox, outbox, todo
from coordination.mail.models import Incoming
from coordination.parties.models import Role
from coordination.site import today
from tests.formats.mime.build import NOTICE, asice, eml, file, multipart, part, with_files
from tests.mail.letters import NOW, fresh, queue
from tests.people import make_user

pytestmark = pytest.mark.usefixtures("clock")


@pytest.fixture
def client(as_user, officer):
    return as_user(officer)


def receive(raw, party):
    return inbox.receive(raw, arrived_at=NOW, now=NOW, party=party)


def test_message_downloads_as_stored_and_as_a_draft_for_outlook(lva, client):
    message = queue(lva, attachments=[Attachment("n.txt", "text/plain", NOTICE)])
    url = message.get_absolute_url()
    assert client.get(f"{url}original/").content == message.raw
    assert client.get(f"{url}draft/").content == b"X-Unsent: 1\r\n" + message.raw
    assert client.get(f"{url}files/1/").content == NOTICE
    assert [client.get(f"{url}files/{number}/").status_code for number in (0, 2)] == [404, 404]


@pytest.mark.parametrize(
    "target", ["/requests/", "https://other.example/", "//other.example", "javascript:x"]
)
def test_recording_the_receipt_leads_back_only_within_the_site(lva, client, target):
    message = queue(lva)
    response = client.post(f"{message.get_absolute_url()}?next={target}", {"on": "2027-01-11"})
    assert response.url == (target if target == "/requests/" else message.get_absolute_url())
    assert fresh(message).sent_at == NOW


def test_viewer_reads_a_message_and_cannot_record_it(lva, as_user):
    viewer, url = as_user(make_user(lva, Role.VIEWER)), queue(lva).get_absolute_url()
    assert "Dear colleagues" in viewer.get(url).text
    assert "Date of receipt" not in viewer.get(url).text
    assert viewer.post(url, {"on": "2027-01-11"}).status_code == 403


def test_other_partys_mail_is_not_found(lva, hosted_est, as_user):
    ours = queue(lva, attachments=[Attachment("n.txt", "text/plain", NOTICE)])
    arrived = receive(with_files(("n.txt", NOTICE)), lva)
    other = as_user(make_user(hosted_est, Role.ADMIN))
    urls = [ours.get_absolute_url() + tail for tail in ("", "original/", "files/1/", "draft/")]
    urls += [reverse(route, args=[arrived.pk]) for route in ("cases:message", "mail:incoming-original")]
    urls += [reverse("mail:incoming-file", args=[arrived.pk, 1])]
    assert {other.get(url).status_code for url in urls} == {404}
    assert ours.subject not in other.get("/outbox/").text


def test_outbox_makes_as_many_queries_for_many_messages_as_for_one(lva, client):
    def queries(count):
        for _ in range(count):
            queue(lva)
        with CaptureQueriesContext(connection) as captured:
            assert "To send by hand" in client.get("/outbox/").text
        return len(captured)

    assert queries(1) == queries(60)


def test_senders_markup_is_never_rendered_and_no_file_is_served_inline(lva, client):
    html = part("<p>&lt;b&gt;bold&lt;/b&gt;<img src=x onerror=alert(1)></p>", content_type="text/html")
    files = file("<i>.html", b"<script>", "text/html"), file("a.asice", asice({"n.txt": NOTICE}))
    message = receive(multipart(html, *files, subject="<u>"), lva)
    page = client.get(reverse("cases:message", args=[message.pk])).text
    assert not any(markup in page for markup in ("<b>", "<i>", "<u>", "onerror"))
    assert "The signature was not verified." in page
    served = client.get(reverse("mail:incoming-file", args=[message.pk, 1]))
    assert served["Content-Type"] == "application/octet-stream"
    assert served["Content-Disposition"].startswith("attachment")


def test_upload_is_taken_in_only_once_its_arrival_is_confirmed(lva, client, as_user):
    raw = eml(received="by mx; Sat, 9 Jan 2027 22:30:00 +0000")
    second_page = client.post("/inbox/upload/", {"file": SimpleUploadedFile("m.eml", raw)}).url
    assert 'value="2027-01-10T00:30"' in client.get(second_page).text
    assert as_user(make_user(lva, Role.ADMIN)).get(second_page).status_code == 404
    assert "in the future" in client.post(second_page, {"arrived_at": "2027-01-12T00:30"}).text
    assert not Incoming.objects.exists()

    clicks = [client.post(second_page, {"arrived_at": "2027-01-10T00:30"}).url for _ in range(2)]
    message = Incoming.objects.get()
    assert clicks == 2 * [reverse("cases:message", args=[message.pk])]
    assert (bytes(message.raw), message.arrived_at) == (raw, datetime(2027, 1, 9, 22, 30, tzinfo=UTC))


def test_upload_of_an_attachment_instead_of_its_message_is_explained(client):
    response = client.post("/inbox/upload/", {"file": SimpleUploadedFile("n.txt", NOTICE)})
    assert "Upload the message itself" in response.text


def test_admin_tests_both_servers_and_sees_no_password(lva, mail, as_user):
    admin = make_user(lva, Role.ADMIN)
    client = as_user(admin)

    def press(button):
        page = client.post("/settings/mail/", {button: ""}, follow=True).text
        assert "word" not in page.replace("assword", "")
        return page

    assert f"accepted a test message for {admin.email}" in press("send")
    assert "The mailbox can be read" in press("read")
    mail.smtp.stop()
    mail.imap.stop()
    assert "The test message was not sent" in press("send")
    assert "The mailbox cannot be read" in press("read")
    assert not outbox.unsent().exists()


def test_first_page_lists_what_must_be_sent_by_hand(lva, est):
    message = queue(lva)
    queue(lva, internal=True)
    assert [task.url for task in todo.tasks(lva, NOW)] == [message.get_absolute_url()]
    assert todo.tasks(est, NOW) == []


def test_first_page_tells_of_stuck_mail_and_an_unread_mailbox(lva, mail):
    mailbox.read(NOW)
    mail.smtp.stop()
    queue(lva)
    outbox.deliver(NOW)
    assert todo.tasks(lva, NOW) == []
    titles = [task.title for task in today.lines(lva, NOW + timedelta(minutes=30))]
    assert titles == ["1 message has not left", "New mail is not being taken in"]
