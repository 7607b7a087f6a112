"""Whatever is done to a message, it gives a result that a database can store."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

from coordination.formats import mime
from tests.formats.mime import build
from tests.formats.mime.build import NOTICE, eml, with_files

CONTAINERS = {
    "a.zip": build.zipped({"n.txt": NOTICE}),
    "a.asice": build.asice({"n.txt": NOTICE}),
    "winmail.dat": build.winmail({"n.txt": NOTICE}, b"Text"),
    "a.msg": build.msg({0x0037: "Rīga", 0x1000: "Text", 0x0E06: 10**17}, {"n.txt": NOTICE}, ["a@b.ee"]),
}
MESSAGES = [
    with_files(("=?utf-8?q?V=C3=B5ru?=.txt", NOTICE), x_coordination_kind="request", references="<1@x>"),
    eml(
        "<p>Rīga<br></p>",
        content_type="text/html; charset*=utf-8''x",
        received="by x; 11 Jan 2027 09:00 +0200",
    ),
    build.delivery_report(eml(), "a@est.example"),
    CONTAINERS["a.msg"],
]
SPLINTERS = [
    b"",
    b"\0",
    b"\xff\xff\xff\x7f",
    b"\r\n",
    b"\r\n\r\n",
    b"=?utf-7?q?+2AA-?=",
    b'"',
    b"*0*=",
    b"--b",
    b"<",
]
HEADER_NAMES = [
    "from_",
    "to",
    "subject",
    "date",
    "received",
    "references",
    "content_type",
    "x_coordination_a",
]


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 6))):
        at = draw(st.integers(0, len(data)))
        put = draw(st.sampled_from(SPLINTERS) | st.binary(max_size=4))
        data = data[:at] + put + data[at + draw(st.sampled_from([0, len(put), len(put), 40])) :]
    return data


def check(raw):
    message = mime.read(raw)
    fields = {name: value for name, value in vars(message).items() if name != "attachments"}
    names = [(file.name, str(file.note), file.content_type) for file in message.attachments]
    assert b"\\u0000" not in json.dumps([fields, names], default=str, ensure_ascii=False).encode()
    assert message == mime.read(raw)
    return message


@settings(max_examples=300)
@given(st.sampled_from(MESSAGES).flatmap(damaged))
def test_damaged_message_gives_a_result(raw):
    message = check(raw)
    assert message.is_mail or message.problem


@settings(max_examples=200)
@given(st.sampled_from(sorted(CONTAINERS)), st.data())
def test_damaged_container_is_kept_and_spoils_nothing_else(name, data):
    container = data.draw(damaged(CONTAINERS[name]))
    message = check(with_files((name, container), ("last.txt", NOTICE)))
    assert (message.attachments[0].data, message.attachments[-1].data) == (container, NOTICE)


@given(st.dictionaries(st.sampled_from(HEADER_NAMES), st.binary() | st.text()))
def test_any_header_value_gives_a_result(headers):
    assert check(b"Message-ID: <1@x>\r\n" + eml(**headers)).message_id == "<1@x>"
