import base64
from datetime import UTC, datetime

import pytest

from coordination.formats import mime
from coordination.formats.mime import message as limits
from tests.formats.mime.build import NOTICE, eml, file, msg, multipart, part, properties, with_files

LATVIAN, ESTONIAN = "Piekrītam šūnām Rīgā.", "Nõustume, tänan: žürii."


@pytest.mark.parametrize("text", [LATVIAN, ESTONIAN])
@pytest.mark.parametrize(
    ("encoding", "stated"),
    [
        ("utf-8", "utf-8"),
        ("utf-8", "iso-8859-1"),
        ("utf-8", "windows-1257"),
        ("utf-8", "us-ascii"),
        ("utf-8", "utf-16"),
        ("utf-16", "utf-16"),
        ("cp1257", "windows-1257"),
        ("cp1257", "utf-8"),
        ("cp1257", "iso-8859-1"),
        ("cp1257", "unknown-8bit"),
        ("cp1257", "unicode_escape"),
        ("cp1257", ""),
        ("iso-8859-4", "ISO-8859-4"),
        ("iso-8859-13", "iso-8859-13"),
    ],
)
def test_text_is_read_whatever_charset_is_stated(text, encoding, stated):
    body = base64.encodebytes(text.encode(encoding))
    raw = eml(body, content_type=f"text/plain; charset={stated}", content_transfer_encoding="Base64 ")
    assert mime.read(raw).text == text


def test_western_text_is_not_taken_for_baltic():
    raw = eml("Reçu à Genève".encode("latin-1"), content_type="text/plain; charset=iso-8859-1")
    assert mime.read(raw).text == "Reçu à Genève"


@pytest.mark.parametrize(
    "subject",
    [
        "Rīga".encode(),
        "Rīga".encode("cp1257"),
        "=?windows-1257?Q?R=EEga?=",
        "=?utf-8?B?UsSrZ2E?=",
        "=?utf-8?q?R=C4?=\r\n =?UTF-8?q?=ABga?=",
        "=?x-unknown?q?R=C4=ABga?=",
    ],
)
def test_subject_is_read_however_it_is_encoded(subject):
    assert mime.read(eml(subject=subject)).subject == "Rīga"


@pytest.mark.parametrize(
    "parameter",
    [
        'filename="Rīga.txt"',
        'filename="=?utf-8?B?UsSrZ2EudHh0?="',
        "filename*=windows-1257''R%EEga.txt",
        "filename*0*=utf-8''R%C4;\r\n filename*1*=%ABga; filename*2=.txt",
        'filename="../../Rīga.txt"',
        'filename="C:\\\\Users\\\\Rīga\u202e.txt"',
    ],
)
def test_file_name_is_read_however_it_is_encoded_and_loses_its_folders(parameter):
    raw = multipart(part("Text"), part("1", content_disposition=f"attachment; {parameter}"))
    assert [file.name for file in mime.read(raw).attachments] == ["Rīga.txt"]


def test_html_becomes_the_words_that_a_reader_would_see():
    html = """<html><head><meta charset="windows-1257"><title>No</title><style>p {}</style></head><body>
        <p>We&nbsp;agree to <b>LVA-2027</b>-0001
        in Rīga.</p><script>alert(1)</script><!-- no -->
        <table><tr><td>A</td><td>1 &lt; 2</td></tr><tr><td>B</td><td>3</td></tr></table>Mari<br>Tamm"""
    text = mime.read(eml(html.encode("cp1257"), content_type="text/html")).text
    assert text == "We agree to LVA-2027-0001 in Rīga.\n\nA\t1 < 2\nB\t3\n\nMari\nTamm"


@pytest.mark.parametrize(
    ("plain", "expected"),
    [("Rich!", "Rich!"), ("Plain", "Plain\n\n----- Another version of the text -----\nRich"), (" ", "Rich")],
)
def test_one_alternative_is_shown_and_the_files_of_all_are_kept(plain, expected):
    html = part("<p>Rich</p>", content_type="text/html")
    rich = multipart(html, file("n.txt", NOTICE), boundary="c", build=part)
    message = mime.read(multipart(part(plain), rich, subtype="alternative"))
    assert (message.text, message.attachments[0].data) == (expected, NOTICE)


@pytest.mark.parametrize(
    ("stated", "sender"),
    [
        ("Coordination@EST.example", "coordination@est.example"),
        ('"Tamm, Mari" <mari@est.example>', "mari@est.example"),
        ("Tamm, Mari <mari@est.example>", "mari@est.example"),
        ("mari@est.example (Mari)", "mari@est.example"),
        ('"coordination@est.example" <x@other.example>', "x@other.example"),
        ("coordination@est.example <x@other.example>", "x@other.example"),
        ("=?utf-8?q?=3Ccoordination=40est.example=3E?= <x@other.example>", "x@other.example"),
        ("<>", ""),
    ],
)
def test_sender_is_the_address_and_never_the_display_name(stated, sender):
    assert mime.read(eml(from_=stated)).sender == sender


def test_thread_lists_the_nearest_message_first():
    raw = eml(in_reply_to="<3@x>", references="<1@x>,<2\r\n @x> <3@x>")
    assert mime.read(raw).thread == ("<3@x>", "<2@x>", "<1@x>")


def test_arrival_comes_from_the_topmost_received_header_and_never_from_date():
    top = b"Received: from a (b; c)\r\n by mx; Tue, 12 Jan 2027 01:30:00 +0200 (EET)\r\n"
    below = eml(received="by a; Mon, 11 Jan 2027 09:00:00 +0200")
    assert mime.read(top + below).received_at == datetime(2027, 1, 11, 23, 30, tzinfo=UTC)
    assert mime.read(eml()).received_at is None


@pytest.mark.parametrize(
    "saved",
    [
        lambda raw: b"Received: by mx; Tue, 12 Jan 2027 01:30:00 +0200\r\n" + raw,
        lambda raw: raw.replace(b"\r\n", b"\n"),
        lambda raw: b"\xef\xbb\xbf" + raw,
        lambda raw: b"\r\n" + raw + b"\r\n\r\n",
        lambda raw: b"From mari Mon Jan 11 09:00:00 2027\n" + raw,
        lambda raw: raw.decode().encode("utf-16"),
    ],
)
@pytest.mark.parametrize("message_id", ["<1@x>", None])
def test_message_is_the_same_by_any_route(saved, message_id):
    raw = with_files(("n.txt", NOTICE), message_id=message_id)
    assert mime.read(saved(raw)).fingerprint == mime.read(raw).fingerprint


def test_messages_that_say_different_things_differ_under_one_message_id():
    messages = [
        eml("We agree"),
        eml("We refuse"),
        eml("We agree", subject="Other"),
        eml("We agree", from_="x@other.example"),
        with_files(("n.txt", b"1")),
        with_files(("n.txt", b"2")),
        eml(message_id=None),
        eml(message_id=None, date="Tue, 12 Jan 2027 09:00:00 +0200"),
        eml(message_id=None, in_reply_to="<1@x>"),
    ]
    assert len({mime.read(raw).fingerprint for raw in messages}) == len(messages)


def test_outlook_file_is_the_same_message_as_its_eml():
    raw = with_files(("Võru.txt", NOTICE), in_reply_to="<1@x>", x_coordination_round="2")
    transport = raw.partition(b"\r\n\r\n")[0].decode()
    saved = mime.read(msg({0x007D: transport, 0x1000: "We agree.\r\n"}, {"Võru.txt": NOTICE}))
    assert (saved.fingerprint, str(saved.problem)) == (mime.read(raw).fingerprint, "")
    assert (saved.thread, saved.details) == (("<1@x>",), {"round": "2"})


def test_outlook_file_without_headers_is_read_from_its_properties():
    values = {
        0x0037: "Atbilde: Rīga",
        0x0C1F: "/O=EXCHANGE/CN=MARI",
        0x5D01: "Mari@est.example",
        0x1013: b"<p>We agree.</p>",
        0x0E06: 116444736000000000 + 1_800_000_000 * 10**7,  # the Unix epoch in Windows time, and seconds
    }
    enclosed = properties({0x0037: "Võru", 0x5D01: "a@est.example", 0x1000: "See the file."}, 24)
    enclosed["__attach_version1.0_#00000000"] = properties({0x3707: "n.txt", 0x3701: NOTICE})
    message = mime.read(msg(values, {"Request": enclosed}, ["b@lva.example"]))
    assert (message.sender, message.recipients) == ("mari@est.example", ("b@lva.example",))
    assert (message.subject, message.received_at) == ("Atbilde: Rīga", datetime.fromtimestamp(1.8e9, UTC))
    assert message.text.startswith("We agree.\n")
    assert message.text.endswith("Subject: Võru\n\nSee the file.")
    assert [file.name for file in message.attachments] == ["Request.eml", "n.txt"]
    assert message.attachments[1].data == NOTICE


def test_outlook_file_with_only_rich_text_is_read():
    rtf = rb"{\rtf1\ansi\ansicpg1257 Piekr\'eetam.\par}"
    stored = (len(rtf) + 12).to_bytes(4, "little") + len(rtf).to_bytes(4, "little") + b"MELA" + bytes(4) + rtf
    assert mime.read(msg({0x0037: "x", 0x1009: stored})).text == "Piekrītam."


def nested(depth):
    raw = part("x")
    for level in range(depth):
        raw = multipart(raw, boundary=f"b{level}", build=part)
    return multipart(raw)


@pytest.mark.parametrize(
    ("raw", "problem"),
    [
        pytest.param(with_files(("n.txt", NOTICE))[:-40], "cut short", id="cut"),
        pytest.param(eml(content_type="multipart/mixed"), "cannot be told apart", id="no boundary"),
        pytest.param(multipart(*[part("x")] * 501), "more than 500 parts", id="many"),
        pytest.param(eml("\n" * 1_000_001), "more than 1,000,000 lines", id="lines"),
        pytest.param(b"X: y\r\n" * 500 + eml(), "more than 500 headers", id="headers"),
        pytest.param(nested(1500), "more than 20 deep", id="deep"),
        pytest.param(eml("word " * 100_001), "first 500,000 characters", id="long"),
    ],
)
def test_message_that_cannot_be_read_whole_says_why_and_keeps_its_headers(raw, problem):
    message = mime.read(raw)
    assert problem in str(message.problem)
    assert (message.sender, message.subject) == ("coordination@est.example", "RE: Request LVA-2027-0001")


def test_message_past_the_size_limit_is_not_opened(monkeypatch):
    monkeypatch.setattr(limits, "MAX_MESSAGE_BYTES", 100)
    message = mime.read(with_files(("n.txt", NOTICE)))
    assert "larger than" in str(message.problem)
    assert (message.attachments, message.sender) == ((), "coordination@est.example")


@pytest.mark.parametrize("raw", [b"", b"%PDF-1.7\n\0", NOTICE, msg({})[:700]])
def test_file_of_another_kind_is_not_taken_for_mail(raw):
    assert not mime.read(raw).is_mail
    assert mime.read(raw).problem
