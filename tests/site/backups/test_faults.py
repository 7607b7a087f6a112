"""A backup of release 1.0.0 that holds its faults. tests/register/upgrade/make_backup.py tells each story."""

import pytest

from tests.samples import DATA
from tests.site.backups.contents import in_backup, in_database, shell

BACKUP = DATA / "upgrade" / "faults-1.0.0.backup"
THEN = "2027-03-19T10:30+02:00"
VALKA, APE, VALGA, IKLA = 57.775, 57.578, 57.777, 57.876

# The standing in the backup; then the standing, the latitude and the power that the rules give.
CELLS = {
    "INHERITED": ("agreed", "agreed", VALKA, 45),
    "INHERITED(2)": (None, "needs_coordination", APE, 41),
    "OVERWRITTEN": ("agreed", "agreed", VALKA, 45),
    "OVERWRITTEN(2)": (None, "not_required", APE, 20),
    "REPLACED": ("agreed", "agreed", VALKA, 45),
    "REPLACED(2)": (None, "agreed", APE, 60),
    "MOVED": ("agreed", "agreed", APE, 60),
    "TURNED": ("agreed", "needs_coordination", VALKA, 44),
    "TERRAIN": ("agreed", "needs_coordination", 57.74, 50),
    "SILENT": ("coordinated_by_silence", "needs_coordination", VALKA, 43),
    "WITHDRAWN": ("agreed", "needs_coordination", VALKA, 45),
    "TAKENBACK": ("agreed", "agreed", VALKA, 45),
    "LOWERED": ("agreed", "agreed", VALKA, 43),
    "CONDITIONS": ("agreed_with_conditions", "agreed_with_conditions", VALKA, 44),
    "RENAMEDSITE": ("agreed_with_conditions", "agreed_with_conditions", VALKA, 45),
    "TWICE": ("waiting", "waiting", VALKA, 47),
    "EE-A": ("agreed", "agreed", VALGA, 45),
    "EE-A(2)": (None, "agreed", IKLA, 45),
    "EE-M": ("agreed", "agreed", IKLA, 45),
}

AGAIN = f"""
from datetime import datetime
from coordination.requests.register_upgrade import correct_histories
from coordination.register.upgrade.cover import judge_changes
for step in (correct_histories, judge_changes):
    step(datetime.fromisoformat("{THEN}"))
"""


@pytest.mark.parametrize("database", ["SQLite", pytest.param("PostgreSQL", marks=pytest.mark.servers)])
def test_the_faults_of_release_1_0_0_upgrade_to_the_right_standings(installation, request, database):
    if database == "PostgreSQL":
        installation.env["DATABASE_URL"] = request.getfixturevalue("postgres").new_database()
    before = in_backup(BACKUP)
    stood = {row["ref"]: row["standing"] for row in before["register.registeredcell"]}
    assert stood == {ref: facts[0] for ref, facts in CELLS.items() if facts[0]}

    installation.run("restore", BACKUP, at=THEN)

    cells = installation.json("register", "--json", at=THEN)["cells"]
    assert {
        c["ref"]: (c["standing"], round(c["parameters"]["latitude"], 3), round(c["parameters"]["eirp_dbw"]))
        for c in cells
    } == {ref: facts[1:] for ref, facts in CELLS.items()}
    assert all(cell["given_ref"] == cell["ref"].removesuffix("(2)") for cell in cells)
    assert {cell["ref"] for cell in cells if not cell["agreed"]} == {
        "INHERITED(2)",
        "OVERWRITTEN(2)",
        "WITHDRAWN",
        "TWICE",
    }

    after = in_database(installation)
    refs = {row["id"]: row["ref"] for row in after["register.registeredcell"]}
    assert {
        (refs[row["cell_id"]], row["kind"], *row["references"]) for row in after["register.cellindoubt"]
    } == {
        ("TWICE", "two_requests", "LVA-2027-0003", "LVA-2027-0004"),
        ("CONDITIONS", "conditions", "LVA-2027-0001"),
    }
    entries = before["register.historyentry"]
    kept = [{column: row[column] for column in entries[0]} for row in after["register.historyentry"]]
    assert kept[: len(entries)] == entries
    assert len(after["mail.outgoing"]) == len(before["mail.outgoing"])
    assert after["site.pendingupgrade"] == []

    shell(installation, AGAIN)
    again = in_database(installation)
    for table in ("register.registeredcell", "register.historyentry", "register.cellindoubt"):
        assert again[table] == after[table]
