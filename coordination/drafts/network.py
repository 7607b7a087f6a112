"""A draft's cells among each other and the register's: their collisions, and their rights of use."""

from collections.abc import Sequence
from datetime import date, datetime

from django.utils import timezone

from coordination.drafts.fates import lines_of
from coordination.drafts.lines import Line
from coordination.drafts.models import Draft
from coordination.register import network
from coordination.register.network import Emitter


def lines_with_faults(draft: Draft, now: datetime) -> list[Line]:
    """As `lines_of`. A submitted draft has the faults of that day among its cautions."""
    lines = lines_of(draft, now)
    if not draft.submitted_at:
        found = network.faults(
            draft.party, emitters(draft, lines), restated(draft, lines), timezone.localdate(now)
        )
        for at, faults in found.items():
            lines[at].faults = faults
    return lines


def restated(draft: Draft, lines: Sequence[Line]) -> set[tuple[str, str]]:
    return {(draft.party_id, line.registered_ref) for line in lines}


def emitters(draft: Draft, lines: Sequence[Line]) -> list[Emitter]:
    return [
        Emitter(
            line.ref,
            line.operator,
            draft.party_id,
            line.latitude,
            line.longitude,
            line.low_mhz,
            line.high_mhz,
            line.technology,
            line.pcis or (),
            date.fromisoformat(line.in_service) if line.in_service else None,
        )
        for line in lines
    ]
