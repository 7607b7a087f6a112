import pytest
from django.utils import timezone
from playwright.sync_api import expect

from coordination.mail.models import Incoming
from tests.formats.mime.build import NOTICE, asice, with_files
from tests.mail.letters import fresh, queue

pytestmark = pytest.mark.browser


def test_officer_sends_a_message_by_hand_and_records_its_receipt(lva, officer, sign_in):
    message = queue(lva, now=timezone.now())
    page = sign_in(officer.username)
    page.get_by_role("link", name=message.subject).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download to send").click()
    assert download.value.suggested_filename == "request-lva-2027-0001.eml"
    page.get_by_role("button", name="Record").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Sent by hand")
    assert fresh(message).recorded_by == officer


def test_officer_uploads_a_signed_answer_and_gets_the_file_within(officer, sign_in):
    raw = with_files(("answer.asice", asice({"Võru.txt": NOTICE})), received="by mx; 5 Jan 2026 08:15 +0000")
    page = sign_in(officer.username)
    page.goto("/inbox/upload/")
    page.get_by_label("Message").set_input_files(
        {"name": "m.eml", "mimeType": "message/rfc822", "buffer": raw}
    )
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_label("Arrived at our mail server")).to_have_value("2026-01-05T10:15")
    page.get_by_role("button", name="Take the message in").click()
    expect(page.get_by_text("From answer.asice. The signature was not verified.")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Võru.txt").click()
    assert download.value.path().read_bytes() == NOTICE
    assert Incoming.objects.get().state == "queued"
