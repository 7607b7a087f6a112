import gzip
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.utils import timezone

from coordination.parties import accounts
from coordination.site.backups import archive, tables
from tests.installation import Installation
from tests.site.backups.contents import in_backup, in_database, manage, shell

MESSAGE = "From: coordination@est.example\nTo: coordination@lva.example\nSubject: Tere\n\nŠokolaad ja õun\n"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    source = Installation(tmp_path_factory.mktemp("source")).init("LVA")
    source.adduser("LVA", "admin")
    source.run("receive", "-", input=MESSAGE)
    source.run("backup", "backup")
    return source


@pytest.fixture(scope="module")
def everything(source):
    return in_database(source)


@pytest.fixture(params=["SQLite", pytest.param("PostgreSQL", marks=pytest.mark.servers)])
def target(request, installation):
    if request.param == "PostgreSQL":
        installation.env["DATABASE_URL"] = request.getfixturevalue("postgres").new_database()
    return installation


def altered(source, change):
    """A backup that is undamaged as a file, with other contents."""
    header, *records, _seal = map(
        json.loads, gzip.decompress((source.folder / "backup").read_bytes()).splitlines()
    )
    change(header, records)
    archive.write(source.folder / "altered", header, records)
    return source.folder / "altered"


def lose_latvia(_header, records):
    records.remove(next(row for row in records if isinstance(row, list) and row[0] == "LVA"))


def test_restore_needs_no_init_and_gives_back_everything(source, everything, target):
    target.run("restore", source.folder / "backup")
    assert in_database(target) == everything
    target.adduser("LVA", "viewer")  # new rows get numbers that are free


def test_existing_data_is_replaced_only_when_asked_and_only_by_a_good_backup(source, everything, target):
    before = in_database(target.init("EST"))
    assert "--replace" in target.run("restore", source.folder / "backup", status=1).stderr
    orphans = altered(source, lose_latvia)
    target.run("restore", orphans, "--replace", status=1)
    assert in_database(target) == before
    target.run("restore", source.folder / "backup", "--replace")
    assert in_database(target) == everything


def test_backup_of_an_earlier_schema_is_migrated(target, tmp_path):
    earlier = Installation(tmp_path / "earlier").init("LVA")
    earlier.adduser("LVA", "admin")
    shell(earlier, "TOTPDevice.objects.create(user=User.objects.get(), key='abcd')")
    manage(earlier, "migrate", "otp_totp", "0001", "--skip-checks")
    earlier.run("backup", tmp_path / "backup")
    assert "throttling_failure_count" not in in_backup(tmp_path / "backup")["otp_totp.totpdevice"][0]
    target.run("restore", tmp_path / "backup")
    (device,) = in_database(target)["otp_totp.totpdevice"]
    assert (device["key"], device["throttling_failure_count"]) == ("abcd", 0)


def test_backup_of_a_later_schema_is_refused(source, installation):
    later = altered(source, lambda header, _: header["migrations"].append(["parties", "9999_future"]))
    assert "later release" in installation.run("restore", later, status=1).stderr
    assert not installation.home.exists()


@pytest.mark.django_db(transaction=True)
def test_backup_is_of_one_moment_and_holds_no_writer_up(lva, tmp_path, monkeypatch):
    def add_user():
        accounts.add_user("late", party=lva, role="viewer", by=None, now=timezone.now())
        connection.close()

    def write_meanwhile(models, records=tables._records):
        for record in records(models):
            if isinstance(record, dict) and record["table"] == "parties.party":
                with ThreadPoolExecutor() as pool:
                    pool.submit(add_user).result(timeout=30)
            yield record

    monkeypatch.setattr(tables, "_records", write_meanwhile)
    tables.back_up(tmp_path / "backup", timezone.now())
    saved = in_backup(tmp_path / "backup")
    assert (saved["parties.logentry"], saved["parties.user"], lva.users.count()) == ([], [], 1)


@pytest.mark.servers
def test_whole_demo_moves_to_postgresql_and_back(tmp_path, postgres):
    with Installation(tmp_path / "demo", COORDINATION_DEMO="1") as demo:
        demo.serve("--demo").wait_for("running at")
    server = Installation(tmp_path / "server", DATABASE_URL=postgres.new_database())
    laptop = Installation(tmp_path / "laptop")
    for giver, taker in ((demo, server), (server, laptop)):
        giver.run("backup", tmp_path / "backup")
        taker.run("restore", tmp_path / "backup")
        assert in_database(taker) == in_database(demo)
