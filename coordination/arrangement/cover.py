"""Whether an agreement covers a cell's parameters. Nothing else in the product decides this."""

from dataclasses import dataclass, field, replace
from datetime import date

from coordination.arrangement import verdicts
from coordination.arrangement.assessment import PciUse
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context, assess, survey
from coordination.arrangement.conditions import Conditions, breaches
from coordination.radio.excess import excess
from coordination.radio.lines import Kind
from coordination.words import NOTHING, Statement, say

TOLERANCE_DB = 0.05

_SAME_EDGE_MHZ = 1e-6
_NOT_RADIO = frozenset({"ref", "site", "operator", "coverage_radius_km", "in_service"})


@dataclass(frozen=True)
class Agreement:
    cell: Cell  # the parameters as they were agreed
    conditions: Conditions = field(default_factory=Conditions)
    synchronised: bool = False  # as judged at the time; a revision may have changed Annex 2 since


@dataclass(frozen=True)
class Cover:
    reason: Statement = NOTHING  # why the agreement does not cover the cell
    needs_word: bool = False  # it would, on an officer's word that conditions in text are met

    @property
    def covered(self) -> bool:
        return not self.reason

    def __bool__(self) -> bool:
        return self.covered


def covers(agreement: Agreement, cell: Cell, context: Context, today: date) -> Cover:
    """The caller knows that both are the same cell. Both are calculated in this context.

    It takes up to some seconds with terrain, unless the radio parameters are equal.
    """
    agreed, conditions = agreement.cell, agreement.conditions
    changed = not same_radio(agreed, cell)
    if changed and (reason := _other_block(agreed, cell) or _lost_synchronisation(agreement, cell, context)):
        return Cover(reason)
    if conditions.limits and (unmet := breaches(conditions.limits, cell, assess(cell, context), today)):
        return Cover(say("not_covered.breaches", breaches=unmet))
    if changed and (reason := _higher_field(agreed, cell, context) or _further_pci(agreed, cell, context)):
        return Cover(reason)
    if changed and conditions.only_text:
        return Cover(say("not_covered.conditions_only_text"), needs_word=True)
    return Cover()


def same_radio(one: Cell, other: Cell) -> bool:
    """Whether they differ at most in what cannot matter to the neighbour, such as the site's name."""
    return _radio(one) == _radio(other)


def _radio(cell: Cell) -> dict[str, object]:
    values = vars(cell) | {"pci": set(cell.pci), "pattern": cell.pattern and cell.pattern.digest}
    return {name: value for name, value in values.items() if name not in _NOT_RADIO}


def _other_block(agreed: Cell, cell: Cell) -> Statement:
    apart_mhz = max(abs(agreed.low_mhz - cell.low_mhz), abs(agreed.high_mhz - cell.high_mhz))
    if agreed.country != cell.country:
        return say("not_covered.other_country")
    return say("not_covered.other_block") if apart_mhz > _SAME_EDGE_MHZ else NOTHING


def _lost_synchronisation(agreement: Agreement, cell: Cell, context: Context) -> Statement:
    was = agreement.synchronised or verdicts.is_synchronised(agreement.cell, context.treaty)
    if was and not verdicts.is_synchronised(cell, context.treaty):
        return say("not_covered.lost_synchronisation")
    return NOTHING


def _higher_field(agreed: Cell, cell: Cell, context: Context) -> Statement:
    before, after = survey(agreed, context), survey(cell, context)
    less_power = after.link.erp_dbw <= before.link.erp_dbw + TOLERANCE_DB + 1e-9
    if less_power and replace(after.link, erp_dbw=before.link.erp_dbw) == before.link:
        return NOTHING
    treaty = context.treaty
    limits = verdicts.limits(cell, treaty, verdicts.deviation_for(cell, treaty, context.deviations))
    levels = {kind: limits.get("inner" if kind == Kind.INNER else "border") for kind in Kind}
    found = excess(before, after, levels, TOLERANCE_DB)
    if found is None:
        return NOTHING
    line = "inner" if found.kind == Kind.INNER else "border"
    return say(
        f"not_covered.higher_field_{line}",
        db=found.over_agreed_db,
        latitude=found.latitude,
        longitude=found.longitude,
        **verdicts.line_facts(line, cell, treaty),
    )


def _further_pci(agreed: Cell, cell: Cell, context: Context) -> Statement:
    own = context.treaty.preferential_pcis(cell.country, cell.technology)
    foreign = {pci for pci in cell.pci if not verdicts.among(pci, own)}
    if not foreign or assess(cell, context).pci.outcome != PciUse.VIOLATION:
        return NOTHING
    # The neighbour agreed to the use of its own PCI only if the agreed parameters needed that consent.
    kept = agreed.technology == cell.technology and foreign <= set(agreed.pci)
    if kept and assess(agreed, context).pci.outcome == PciUse.VIOLATION:
        return NOTHING
    return say("not_covered.further_pci")
