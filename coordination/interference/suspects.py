"""The likely sources of a complaint, in the register of whoever is looking."""

from dataclasses import dataclass, replace
from datetime import datetime

from django.utils import timezone

from coordination.arrangement.sources import Scene, Suspect
from coordination.assessments.context import context_on
from coordination.assessments.models import unpack
from coordination.formats.appendix10.report import Report
from coordination.parties.models import Party
from coordination.register.models import RegisteredCell, Standing

SHOWN = 10
SHOWN_AT_LEAST = 3  # even if they are too weak


@dataclass(frozen=True)
class Ranked:
    rank: int
    registered: RegisteredCell
    suspect: Suspect


def rank(report: Report, party: Party, now: datetime) -> list[Ranked]:
    """Among the suspected country's cells that `party` knows. A refused cell may be on the air too."""
    emission = report.emission
    if report.victim and emission.frequency_mhz is None:
        emission = replace(
            emission, frequency_mhz=report.victim.frequency_mhz, bandwidth_mhz=report.victim.bandwidth_mhz
        )
    scene = Scene(report.judgement, emission, context_on(timezone.localdate(now)))
    if not scene.points:
        return []
    known = RegisteredCell.objects.filter(party=party, country=report.recipient)
    rows = known.exclude(standing=Standing.OUT_OF_SERVICE).values_list(
        "assessment__inputs", "assessment__pattern"
    )
    suspects = scene.rank([unpack(*row) for row in rows])[:SHOWN]
    suspects = [each for index, each in enumerate(suspects) if index < SHOWN_AT_LEAST or not each.too_weak]
    by_ref = {cell.ref: cell for cell in known.filter(ref__in=[suspect.cell.ref for suspect in suspects])}
    return [Ranked(number, by_ref[each.cell.ref], each) for number, each in enumerate(suspects, 1)]
