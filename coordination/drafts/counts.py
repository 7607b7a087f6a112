"""The counts at the top of a draft. Every cell has one fate, so the fates add up to the whole."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from coordination.arrangement.assessment import Coordination, PciUse
from coordination.drafts.lines import Line
from coordination.drafts.models import Fate

_COUNTED = {
    Fate.BLOCKED: _("A PCI violation with no written reason"),
    Fate.CARRIED: _("Sent to the neighbour for its agreement"),
    Fate.FREED: _("Within the levels, so only registered"),
    Fate.LEFT_OUT: _("No level applies, and an officer gave a reason"),
    Fate.UNCHANGED: _("Already agreed, asked for or answered"),
}


def counts(lines: Sequence[Line]) -> dict[str, Any]:
    fates = Counter(line.fate for line in lines)
    carried = [line for line in lines if line.fate == Fate.CARRIED]
    by_choice = sum(
        line.coordination == Coordination.NOT_REQUIRED and line.pci != PciUse.VIOLATION for line in carried
    )
    blocked_needing = sum(line.over_a_level for line in lines if line.fate == Fate.BLOCKED)
    shown = [fate for fate in Fate if fates[fate] or fate in (Fate.CARRIED, Fate.FREED)]
    return {
        "total": len(lines),
        "needing": len(carried) - by_choice + blocked_needing,
        "blocked_needing": blocked_needing,
        "by_choice": by_choice,
        "count": {fate: fates[fate] for fate in Fate.values},
        "fates": [(fate, fates[fate], _COUNTED[fate]) for fate in shown],
        "novelty": dict(Counter(line.novelty.value for line in lines)),
        "clashes": sum(line.clashes for line in lines),
        "renamed": sum(line.renamed_operator for line in lines),
        "uncleared": sum(line.uncleared for line in lines),
        "awaiting_word": sum(line.awaits_word for line in lines),
        "no_allowance": sum(line.coordination == Coordination.NO_ALLOWANCE for line in carried),
        "colliding": sum(line.collides for line in lines),
        "unlicensed": sum(line.unlicensed for line in lines),
        "mendable": any(line.mendable for line in lines),
    }
