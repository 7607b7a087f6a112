"""Latvia and Estonia each run an installation, and share nothing but real SMTP and IMAP servers."""

import pytest

from tests.installation import Installation
from tests.mailservers import MailServers
from tests.requests.office import OURS, THEIRS, on_day
from tests.samples import DATA

pytestmark = pytest.mark.servers


def test_two_installations_end_with_the_same_outcome_for_every_cell(tmp_path):
    header, *rows = (DATA / "towns.csv").read_text(encoding="utf-8").splitlines()
    table = tmp_path / "cells.csv"
    wanted = ("LV-VALKA-1", "LV-VALKA-2", "LV-AINAZI-1", "LV-APE-1")
    table.write_text("\n".join([header, *(row for row in rows if row.startswith(wanted))]), encoding="utf-8")

    with MailServers(tmp_path) as mail:
        latvia, estonia = (
            Installation(tmp_path / code, EMAIL_URL=mail.smtp.url, IMAP_URL=mail.imap.url(address))
            for code, address in (("LVA", OURS), ("EST", THEIRS))
        )
        for installation, code in ((latvia, "LVA"), (estonia, "EST")):
            installation.init(code, at=on_day(0)).adduser(code, "officer")

        def tick(day, *installations, at="12:00"):
            mail.smtp.arrival = on_day(day, at)
            for installation in installations:
                installation.run("tick", at=on_day(day, at))

        def officer(installation, day, *step):
            installation.run(*step, at=on_day(day), module="tests.requests.clerk")

        def cells(installation):
            shown = installation.json("show", "LVA-2027-0001", "--json")["cells"]
            return {cell["ref"]: (cell["status"], cell["round"], cell["last_day"]) for cell in shown}

        assert latvia.run("submit", table, "--from", "LVA", at=on_day(0)).stdout == "LVA-2027-0001\n"
        tick(0, latvia, estonia, latvia)

        officer(estonia, 10, "answer", "LV-VALKA-1:agreed:", "LV-AINAZI-1:question:Can the power be lower?")
        tick(10, estonia, latvia)
        assert cells(latvia)["LV-VALKA-1"][0] == "waiting"  # mail never decides
        officer(latvia, 11, "confirm")
        assert cells(latvia) == cells(estonia)

        officer(latvia, 20, "amend", "LV-AINAZI-1", "35")
        tick(20, latvia, estonia, latvia)
        officer(estonia, 30, "answer", "LV-AINAZI-1:agreed_with_conditions:At 35 dBW at most.")
        tick(30, estonia, latvia)
        officer(latvia, 31, "confirm")

        tick(45, latvia, estonia)
        tick(65, latvia, estonia, at="23:55")
        assert cells(latvia)["LV-APE-1"][0] == cells(estonia)["LV-APE-1"][0] == "waiting"
        tick(66, latvia, estonia, latvia, estonia, at="00:00")

        assert cells(latvia) == cells(estonia)
        assert cells(latvia) == {
            "LV-VALKA-1": ("agreed", 1, "2027-03-17"),
            "LV-AINAZI-1": ("agreed_with_conditions", 2, "2027-04-06"),
            "LV-APE-1": ("coordinated_by_silence", 1, "2027-03-17"),
        }
        between = [each.kind for each in mail.smtp.messages if each.kind != "warning"]
        assert between == [*["request", "acknowledgement", "reply"] * 2, "reminder", "notice"]
        assert len(estonia.json("list", "--json")["requests"]) == 1
