"""A revision that Estonia proposes, and that awaits Latvia's consent."""

from dataclasses import replace
from datetime import datetime, timedelta

from django.utils import timezone

from coordination.arrangement.treaty import signed
from coordination.revisions import services
from coordination.site.demo.cast import user

LEVELS = {"border": 70, "inner": 55}
REASON = (
    "Networks along the border have grown denser, so we propose lower levels for synchronised cells. "
    "We also ask that items 2.1 and 2.2 apply to both Parties."
)


def populate(now: datetime) -> None:
    treaty, officer = signed(), user("est-officer")
    for_both = [replace(level, parties=tuple(treaty.parties)) for level in treaty.levels]
    revised = replace(
        treaty,
        levels=tuple(replace(x, dbuv_m=LEVELS[x.line]) if x.synchronised else x for x in for_both),
        pci_levels=tuple(replace(level, parties=tuple(treaty.parties)) for level in treaty.pci_levels),
    )
    day = (timezone.localdate(now) + timedelta(90)).replace(day=1)
    services.propose_revision(
        officer.party, revised, day=day, reason=REASON, by=officer, now=now - timedelta(5)
    )
