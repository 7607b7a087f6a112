import struct
import zipfile

import pytest

from coordination.formats import mime
from tests.formats.mime.build import NOTICE, asice, multipart, part, winmail, with_files, zipped

FORWARDED = with_files(("Võru.txt", NOTICE), boundary="inner", subject="Request EST-2027-0007")


def read(*files):
    return mime.read(with_files(*files))


@pytest.mark.parametrize(
    ("name", "container"),
    [
        ("cells.ZIP", zipped({"folder/": b"", "folder/Võru.txt": NOTICE, "__MACOSX/._x": b"x"})),
        ("answer.asice", asice({"Võru.txt": NOTICE})),
        ("answer.edoc", asice({"Võru.txt": NOTICE})),
        ("ATT00001.bin", asice({"Võru.txt": NOTICE})),
        ("winmail.dat", winmail({"Võru.txt": NOTICE})),
        ("request.eml", FORWARDED),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_container_is_opened_and_kept(name, container):
    message = read((name, container))
    assert [(file.name, file.data) for file in message.attachments] == [
        (name, container),
        ("Võru.txt", NOTICE),
    ]
    assert not message.problem


def test_forwarded_message_keeps_its_bytes_and_lends_its_text():
    message = mime.read(multipart(part("See below."), part(FORWARDED, content_type="message/rfc822")))
    assert [file.data for file in message.attachments] == [FORWARDED, NOTICE]
    assert message.text.startswith("See below.")
    assert "Subject: Request EST-2027-0007\n\nWe agree." in message.text


def test_text_within_winmail_is_read_in_its_code_page():
    assert read(("winmail.dat", winmail({}, "Šķērslis".encode("cp1257")))).text.endswith("Šķērslis")


def test_file_in_winmail_has_its_long_name():
    name = "Võru taotlus.txt\0".encode("utf-16-le")
    named = struct.pack("<HH16xII", 3, 0x8001, 0, 7) + bytes(4)
    properties = (
        struct.pack("<I", 2) + named + struct.pack("<HHII", 0x1F, 0x3707, 1, len(name)) + name + bytes(2)
    )
    message = read(("winmail.dat", winmail({"VORUTA~1.TXT": NOTICE}, file_properties=properties)))
    assert (message.attachments[1].name, message.attachments[1].data) == ("Võru taotlus.txt", NOTICE)


def test_everything_in_a_signed_container_says_that_the_signature_was_not_verified():
    message = read(("a.edoc", asice({"b.zip": zipped({"n.txt": NOTICE})})), ("plain.txt", b"x"))
    assert [(file.name, str(file.note)) for file in message.attachments] == [
        ("a.edoc", "The signature was not verified."),
        ("b.zip", "From a.edoc. The signature was not verified."),
        ("n.txt", "From b.zip. The signature was not verified."),
        ("plain.txt", ""),
    ]


def test_workbook_is_not_taken_for_a_zip_file():
    assert len(read(("cells.xlsx", zipped({"xl/workbook.xml": b"x"}), "application/zip")).attachments) == 1


def test_zip_from_windows_has_its_names_in_the_dos_code_page():
    archive = zipped({"R#ga.txt": b"x"}).replace(b"R#ga", "Rīga".encode("cp775"))
    assert read(("a.zip", archive)).attachments[1].name == "Rīga.txt"


def layers(count):
    return zipped({"a.zip": layers(count - 1)}) if count else b"x"


def stating_size(archive, size):
    at = archive.index(b"PK\1\2") + 24
    return archive[:at] + size.to_bytes(4, "little") + archive[at + 4 :]


@pytest.mark.parametrize(
    ("name", "data", "problem"),
    [
        ("a.zip", b"PK\3\4 damaged", "damaged or needs a password"),
        ("a.zip", layers(7), "within 5 other containers"),
        ("a.zip", zipped({str(number): b"" for number in range(501)}), "more than 500 files"),
        ("a.zip", stating_size(zipped({"a": b"x"}), 201 * 2**20), "more than 200 MB"),
        ("a.zip", stating_size(zipped({"a": bytes(10**6)}), 10), "damaged"),
        ("a.zip", zipped({"a": b"x"}, zipfile.ZIP_BZIP2), "unusual method"),
        ("winmail.dat", winmail({"n.txt": NOTICE})[:-20], "damaged"),
        ("winmail.dat", winmail({"a": b""}, b"", struct.pack("<IHHI", 1, 0x1003, 1, 2**32 - 1)), "damaged"),
        ("a.cdoc", b"encrypted", "opened by hand"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_container_that_cannot_be_opened_is_kept_and_so_is_the_next_file(name, data, problem):
    message = read((name, data), ("n.txt", NOTICE))
    assert problem in str(message.problem)
    assert (message.attachments[0].data, message.attachments[-1].data) == (data, NOTICE)
