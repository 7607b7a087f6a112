"""Our messages, as the standard library's strict reader sees them."""

import email
import email.policy
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from coordination.formats import mime
from tests.formats.mime.build import NOTICE

HEADERS = {
    "content-type",
    "mime-version",
    "from",
    "to",
    "subject",
    "date",
    "message-id",
    "x-coordination-round",
}


def compose(**changes):
    usual = {
        "sender": "a@lva.example",
        "sender_name": "Elektroniskie sakari",
        "to": ["b@est.example"],
        "subject": "Request",
        "body": "Text",
        "message_id": "<1@lva.example>",
        "date": datetime(2027, 1, 11, tzinfo=UTC),
    }
    return mime.compose(**usual | changes)


def parsed(**changes):
    return email.message_from_bytes(compose(**changes), policy=email.policy.default)


def test_letters_of_both_languages_and_the_notice_arrive_unchanged():
    notice = mime.Attachment("Võru Ķekava.txt", "text/plain; charset=ISO-8859-1", NOTICE)
    message = parsed(subject="Pieprasījums: Võru", body="Šķērsāt\nJõhvi", attachments=[notice])
    [file] = message.iter_attachments()
    assert message["Subject"] == "Pieprasījums: Võru"
    assert message.get_body().get_content().splitlines() == ["Šķērsāt", "Jõhvi"]
    assert (file.get_filename(), file.get_payload(decode=True)) == ("Võru Ķekava.txt", NOTICE)
    assert file.get_content_charset() == "iso-8859-1"


def test_only_an_automatic_message_is_marked_as_such():
    assert parsed(automatic=True)["Auto-Submitted"] == "auto-generated"
    assert "Auto-Submitted" not in parsed()


def test_long_thread_keeps_its_first_message_and_its_latest():
    message = parsed(thread=[f"<{number}@x>" for number in range(100)])
    assert message["In-Reply-To"] == "<99@x>"
    assert message["References"].split() == ["<0@x>", *(f"<{number}@x>" for number in range(80, 100))]


@pytest.mark.parametrize(
    "text",
    [
        "x\r\nBcc: c@example.org",
        "x\n\nBody",
        "x\rBcc: c@example.org",
        "ā\u2028Bcc: c@example.org\x85\x00",
        "=?utf-8?q?x=0D=0ABcc:_c@example.org?=",
        'x"; filename="y.exe',
    ],
)
def test_no_text_can_add_a_header(text):
    file = mime.Attachment(text, text, b"1")
    message = parsed(
        subject=text, sender_name=text, details={"round": text}, thread=[text], attachments=[file]
    )
    assert sorted(map(str.lower, message.keys())) == sorted(HEADERS)
    assert not any(set("\r\n") & set(value) for value in message.values())
    assert [address.addr_spec for address in message["From"].addresses] == ["a@lva.example"]
    [part] = message.iter_attachments()
    assert part.keys() == ["Content-Type", "Content-Disposition", "Content-Transfer-Encoding"]


@pytest.mark.parametrize("address", ["b@x.ee\r\nBcc: c@x.ee", "b@x.ee\n", "b@x.ee, c@x.ee", "b", "ā@x.ee"])
def test_recipient_must_be_one_plain_address(address):
    with pytest.raises(ValueError, match="not an e-mail address"):
        compose(to=[address])


def test_key_of_a_detail_cannot_add_a_header():
    with pytest.raises(ValueError, match="header's name"):
        compose(details={"a: b\r\nbcc": "c"})


@given(st.text().map(lambda text: text * 50), st.text(), st.binary())
def test_any_text_and_file_give_lines_that_every_server_carries(text, name, data):
    raw = compose(subject=text, body=text, attachments=[mime.Attachment(name, "text/plain", data)])
    assert raw.isascii()
    assert all(len(line) <= 998 and not set(line) & set(b"\r\n\0") for line in raw.split(b"\r\n"))
    assert mime.read(raw).attachments[0].data == data
