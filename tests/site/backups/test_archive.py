import gzip
import stat
from datetime import UTC, datetime

import pytest

from coordination.formats.problems import BadInput
from coordination.site.backups import archive

WHEN = datetime(2027, 3, 17, 21, 59, 59, 999_999, UTC)


@pytest.fixture
def file(tmp_path):
    archive.write(tmp_path / "backup", {"release": "1.0.0"}, [{"table": "a.b"}, [1, WHEN, b"\0\xff", "Ž\n"]])
    return tmp_path / "backup"


def test_backup_is_private_and_keeps_microseconds_and_bytes(file):
    assert list(archive.read(file))[1] == [1, "2027-03-17T21:59:59.999999+00:00", "AP8=", "Ž\n"]
    assert stat.S_IMODE(file.stat().st_mode) == 0o600


def test_any_changed_or_missing_byte_is_noticed(file):
    whole = file.read_bytes()
    meaningless = range(4, 10)  # gzip's note of the time and the system
    changed = [
        whole[:i] + bytes([whole[i] ^ 255]) + whole[i + 1 :]
        for i in range(len(whole))
        if i not in meaningless
    ]
    for damaged in [*changed, *(whole[:i] for i in range(len(whole))), whole + b"more", whole * 2]:
        file.write_bytes(damaged)
        with pytest.raises(BadInput, match="damaged"):
            archive.check(file)


def test_edit_that_was_packed_again_is_noticed(file):
    file.write_bytes(gzip.compress(gzip.decompress(file.read_bytes()).replace(b"03-17", b"03-18")))
    with pytest.raises(BadInput, match="damaged"):
        archive.check(file)


def test_later_format_names_the_release_to_install(file, monkeypatch):
    monkeypatch.setattr(archive, "VERSION", 0)
    with pytest.raises(BadInput, match=r"later release, 1\.0\.0"):
        archive.check(file)


def test_failed_backup_leaves_the_earlier_one(file):
    before = file.read_bytes()
    with pytest.raises(ZeroDivisionError):
        archive.write(file, {}, ([1 / n] for n in (1, 0)))
    assert [each.read_bytes() for each in file.parent.iterdir()] == [before]


def test_file_that_is_no_backup_is_never_overwritten(tmp_path):
    (tmp_path / "report").write_text("precious")
    with pytest.raises(BadInput, match="left alone"):
        archive.write(tmp_path / "report", {}, [])
    assert (tmp_path / "report").read_text() == "precious"
