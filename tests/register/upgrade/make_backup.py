"""Made tests/data/upgrade/faults-1.0.0.backup, by ordinary office work on release 1.0.0.

It runs on that release's code and test helpers, and not on today's:

    PYTHONPATH=FOLDER_OF_THE_RELEASE python tests/register/upgrade/make_backup.py FILE
"""

import os
import sys
import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import django
import numpy as np
import pytest
import time_machine


def play(office, terrain):
    from django.conf import settings

    from coordination.arrangement.cell import Technology
    from coordination.drafts.services import replace_cell
    from coordination.formats.exchange import Action, Entry
    from coordination.requests.models import Request
    from coordination.requests.outgoing import submission, withdrawal
    from tests.radio.awkward import write_hgt
    from tests.requests.office import estonian, keys, letter, notice
    from tests.samples import cell

    def ours(ref, **changes):
        return cell(ref=ref, **{"operator": "Operator A"} | changes)

    def send(*cells, **outcomes):
        case = office.submit(*cells)
        office.sweep()
        if outcomes:
            office.record(case, **outcomes)
        return case

    def take(*entries):
        message = office.receive(letter("New cells", files={"t12.txt": notice(*entries)}))
        for case in Request.objects.filter(filings__message=message):
            office.answer(case, **{each.ref: "agreed" for each in case.cells().filter(status="waiting")})
        office.sweep()

    far = {"site": "Ape", "latitude": 57.578, "longitude": 27.025, "azimuth_deg": 45}
    of_b = far | {"operator": "Operator B"}
    lte = ours("TERRAIN", technology=Technology.LTE, synchronised=False, latitude=57.74, longitude=25.9)
    plain = ["INHERITED", "OVERWRITTEN", "REPLACED", "MOVED", "TURNED", "LOWERED", "WITHDRAWN", "TAKENBACK"]
    conditional = ["CONDITIONS", "RENAMEDSITE"]
    outcomes = dict.fromkeys([*plain, "TERRAIN"], "agreed") | dict.fromkeys(
        conditional, "agreed_with_conditions"
    )
    first = send(lte, ours("SILENT"), *map(ours, plain + conditional), **outcomes)

    office.go_to(5)
    second = send(
        ours("SILENT", eirp_dbw=43),
        ours("TAKENBACK", eirp_dbw=50),
        ours("REPLACED", eirp_dbw=60, **of_b),
        ours("MOVED", eirp_dbw=60, **far),
        SILENT="refused",
        REPLACED="agreed",
        MOVED="agreed",
    )
    withdrawal.withdraw(second, keys(second, "TAKENBACK"), **office.acting)
    draft = submission.start_amendment(first, keys(first, "WITHDRAWN"), **office.acting)
    replace_cell(draft, "WITHDRAWN", ours("WITHDRAWN", eirp_dbw=50), **office.acting)
    submission.submit(draft, **office.acting)
    office.sweep()
    withdrawal.withdraw(first, keys(first, "WITHDRAWN"), **office.acting)
    office.sweep()

    in_ikla = {"site": "Ikla", "latitude": 57.8762, "longitude": 24.3812, "azimuth_deg": 170}
    take(estonian("EE-A"), estonian("EE-M"))
    moved = Entry(ref="EE-M", cell=estonian("EE-M", **in_ikla), action=Action.MODIFY, target_ref="EE-M")
    take(estonian("EE-A", **in_ikla), moved)

    office.sweep(45)
    office.sweep(67)
    send(ours("TWICE"))
    send(ours("TWICE", eirp_dbw=47))
    nothing = office.submit(
        ours("INHERITED", eirp_dbw=41, **of_b),
        ours("OVERWRITTEN", eirp_dbw=20, **of_b),
        ours("SILENT", eirp_dbw=43, in_service=date(2028, 1, 1)),
        # The border north-east of the mast gets about 2 dB more, and the highest field is lower.
        ours("TURNED", azimuth_deg=25, eirp_dbw=44),
        ours("LOWERED", eirp_dbw=43),
        ours("WITHDRAWN"),
        ours("TAKENBACK"),
        ours("CONDITIONS", eirp_dbw=44),
        ours("RENAMEDSITE", site="Valka centrs"),
    )
    assert nothing is None

    def hollow(latitude, longitude):
        return np.where(np.hypot((latitude - 57.74) * 111, (longitude - 25.9) * 59.5) < 0.5, 70.0, 100.0)

    for south, west in ((57, 25), (57, 26), (58, 25), (57, 24), (58, 24), (57, 27)):
        write_hgt(terrain, hollow, south, west)
    settings.TERRAIN = terrain
    assert office.submit(replace(lte, eirp_dbw=50)) is None


def main(file):
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryDirectory() as terrain:
        os.environ.update(COORDINATION_HOME=home, DJANGO_SETTINGS_MODULE="coordination.site.settings")
        django.setup()
        from django.conf import settings
        from django.core.management import call_command

        from coordination.parties.models import User
        from tests.requests.office import DAY_0, OURS, THEIRS, Office

        with time_machine.travel(DAY_0, tick=False) as clock, pytest.MonkeyPatch.context() as patch:
            call_command("init", "--host=LVA", f"--address=LVA={OURS}", f"--address=EST={THEIRS}")
            officer = User.objects.create(
                username="lva-officer", party_id="LVA", role="officer", password="!"
            )
            play(Office(officer, settings, clock, patch), Path(terrain))
            call_command("backup", file)


if __name__ == "__main__":
    main(sys.argv[1])
