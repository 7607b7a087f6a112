"""A revision that Estonia proposes, and that awaits Latvia's consent."""

from dataclasses import replace
from datetime import datetime, timedelta

from django.utils import timezone

from coordination.arrangement.treaty import signed
from coordination.register.revisions import services
from coordination.site.demo.cast import user

REASON = (
    "Networks along the border have grown denser, so we propose a lower level for synchronised cells. "
    "We also ask that items 2.1 and 2.2 apply to both Parties."
)


def populate(now: datetime) -> None:
    treaty, officer = signed(), user("est-officer")
    levels = (replace(level, parties=tuple(treaty.parties)) for level in treaty.levels)
    revised = replace(
        treaty,
        levels=tuple(
            replace(level, dbuv_m=73) if level.synchronised and level.line == "border" else level
            for level in levels
        ),
        pci_levels=tuple(replace(level, parties=tuple(treaty.parties)) for level in treaty.pci_levels),
    )
    day = (timezone.localdate(now) + timedelta(90)).replace(day=1)
    services.propose_revision(
        officer.party, revised, day=day, reason=REASON, by=officer, now=now - timedelta(5)
    )
