"""Restoring an old backup with the real commands."""

import pytest

from tests.installation import Installation
from tests.mailservers import MailServers
from tests.requests.office import on_day
from tests.samples import DATA

HEADER = "ref,latitude,longitude,frequency_mhz,bandwidth_mhz,technology,synchronised,pci,height_m,eirp_dbw\n"


def submit(latvia, ref, day):
    (latvia.folder / "cells.csv").write_text(f"{HEADER}{ref},57.7752,26.011,3450,100,NR,yes,10,42,45\n")
    return latvia.run("submit", "cells.csv", "--from", "LVA", at=on_day(day)).stdout.strip()


@pytest.fixture
def mail(tmp_path):
    with MailServers(tmp_path) as servers:
        yield servers


def test_backup_of_day_10_restored_on_day_70_decides_nothing_and_repeats_no_reference(tmp_path, mail):
    latvia = Installation(tmp_path / "latvia", EMAIL_URL=mail.smtp.url).init("LVA", at=on_day(0))
    first = submit(latvia, "A", 0)
    latvia.run("tick", at=on_day(0))
    latvia.run("backup", "backup", at=on_day(10))

    assert "gap" in latvia.run("restore", "backup", "--replace", at=on_day(70)).stderr
    latvia.run("tick", at=on_day(70))
    shown = latvia.json("show", first, "--json", at=on_day(70))
    assert (shown["held"], shown["cells"][0]["status"], mail.smtp.kinds()["notice"]) == (True, "waiting", 0)
    assert submit(latvia, "B", 70) == "LVA-2027-0102"

    latvia.run("restore", "backup", "--replace", at=on_day(71))
    assert submit(latvia, "B", 71) == "LVA-2027-0103", "the database that was replaced had issued 0102"


def test_old_backup_of_release_1_0_0_holds_its_running_requests(installation):
    restored = installation.run("restore", DATA / "backups" / "1.0.0.backup", at=on_day(400))
    assert "gap" in restored.stderr
    requests = installation.json("list", "--json", at=on_day(400))["requests"]
    running = [each for each in requests if "waiting" in {cell["status"] for cell in each["cells"]}]
    ours = [each["held"] for each in running if each["from"] == "LVA"]
    assert set(ours) == {True}
