"""Items 2.1 to 2.5 and both Annexes, applied to fields that are already known."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from coordination.arrangement.assessment import Coordination, Deviation, PciUse, Verdict
from coordination.arrangement.cell import Cell, Technology
from coordination.arrangement.treaty import Level, LineName, PciRange, Treaty
from coordination.words import Statement, say

FieldByLine = Mapping[LineName, float]

_EDGE_MHZ = 1e-6  # a block's edges come from a division, and may miss a range's by a rounding error


def frame_faults(cell: Cell, treaty: Treaty) -> list[Statement]:
    """Each stated frame parameter that misses Annex 2."""
    frame, faults = treaty.frame, []
    if cell.frame_pattern.strip() and not re.fullmatch(
        f"({_slots(frame.pattern)})+", _slots(cell.frame_pattern)
    ):
        faults.append(say("frame_fault.pattern", stated=cell.frame_pattern, agreed=frame.pattern))
    if cell.special_slot.strip() and _symbols(cell.special_slot) != _symbols(frame.special_slot):
        faults.append(say("frame_fault.special_slot", stated=cell.special_slot, agreed=frame.special_slot))
    if cell.scs_khz is not None and cell.scs_khz != frame.scs_khz:
        faults.append(say("frame_fault.spacing", stated=cell.scs_khz, agreed=frame.scs_khz))
    if cell.sync_accuracy_us is not None and abs(cell.sync_accuracy_us) > frame.accuracy_us:
        faults.append(say("frame_fault.accuracy", stated=cell.sync_accuracy_us, agreed=frame.accuracy_us))
    return faults


def _slots(pattern: str) -> str:
    return re.sub(r"[\W_]", "", pattern).upper()


def _symbols(special_slot: str) -> list[int]:
    return [int(count) for count in re.findall(r"\d{1,4}", special_slot)]


def is_synchronised(cell: Cell, treaty: Treaty) -> bool:
    return cell.technology == Technology.NR and cell.synchronised and not frame_faults(cell, treaty)


def _applying(levels: Iterable[Level], cell: Cell, treaty: Treaty) -> list[Level]:
    synchronised = is_synchronised(cell, treaty)
    return [level for level in levels if cell.country in level.parties and level.synchronised == synchronised]


def _limit(level: Level, cell: Cell, treaty: Treaty) -> float:
    return level.dbuv_m + treaty.block_correction_db(cell.bandwidth_mhz)


def levels_for(cell: Cell, treaty: Treaty, deviation: Deviation | None) -> list[Level]:
    levels = _applying(treaty.levels, cell, treaty)
    if deviation is None:
        return levels
    agreed = {"border": deviation.border_dbuv_m, "inner": deviation.inner_dbuv_m}
    return [replace(level, dbuv_m=agreed[level.line]) if level.negotiable else level for level in levels]


def pci_levels_for(cell: Cell, treaty: Treaty) -> list[Level]:
    return _applying(treaty.pci_levels, cell, treaty)


def limits(cell: Cell, treaty: Treaty, deviation: Deviation | None = None) -> dict[LineName, float]:
    """The highest field of the whole block that needs no coordination, on each line that has one."""
    return {level.line: _limit(level, cell, treaty) for level in levels_for(cell, treaty, deviation)}


def pci_limits(cell: Cell, treaty: Treaty) -> dict[LineName, float]:
    """The same for the use of any PCI."""
    return {level.line: _limit(level, cell, treaty) for level in pci_levels_for(cell, treaty)}


def deviation_for(cell: Cell, treaty: Treaty, in_force: Iterable[Deviation]) -> Deviation | None:
    """The first operators' arrangement that covers the cell (4.1)."""
    if not any(level.negotiable for level in _applying(treaty.levels, cell, treaty)):
        return None
    covering = (
        deviation
        for deviation in in_force
        if deviation.country == cell.country
        and name_key(deviation.operator) == name_key(cell.operator) != ""
        and deviation.low_mhz - _EDGE_MHZ <= cell.low_mhz
        and cell.high_mhz <= deviation.high_mhz + _EDGE_MHZ
    )
    return next(covering, None)


def name_key(name: str) -> str:
    """The form in which operators' names are compared."""
    return "".join(name.casefold().split())


def line_facts(line: str, cell: Cell, treaty: Treaty) -> dict[str, object]:
    """The facts by which a sentence says where a line is. The border needs none."""
    if line == "border":
        return {}
    return {"km": treaty.lines.inner_km, "neighbour": treaty.country(treaty.neighbour(cell.country))}


def _amount(db: float) -> Statement:
    return say("amount.under_a_tenth") if 0 < abs(db) < 0.05 else say("amount.decibels", db=abs(db))


def _tightest(
    levels: list[Level], cell: Cell, fields: FieldByLine, treaty: Treaty
) -> tuple[Level, float, float]:
    """The level with the least margin, its limit, and that margin."""
    level = min(levels, key=lambda level: level.dbuv_m - fields[level.line])
    limit = _limit(level, cell, treaty)
    return level, limit, limit - fields[level.line]


def coordination(
    cell: Cell, fields: FieldByLine, treaty: Treaty, deviation: Deviation | None = None
) -> Verdict:
    levels = levels_for(cell, treaty, deviation)
    if not levels:
        synchronised = is_synchronised(cell, treaty)
        sentence = say(
            "verdict.no_level_synchronised" if synchronised else "verdict.no_level_unsynchronised",
            country=treaty.country(cell.country),
        )
        return Verdict(outcome=Coordination.NO_ALLOWANCE, sentence=sentence)

    level, limit, margin = _tightest(levels, cell, fields, treaty)
    outcome, kind = (
        (Coordination.REQUIRED, "exceeds") if margin < 0 else (Coordination.NOT_REQUIRED, "within")
    )
    facts = line_facts(level.line, cell, treaty)
    if deviation and level.negotiable:
        kind, facts["name"] = f"{kind}_arrangement", deviation.name
    return Verdict(
        outcome=outcome,
        sentence=say(f"verdict.{kind}_{level.line}", item=level.item, margin=_amount(margin), **facts),
        item=level.item,
        line=level.line,
        limit_dbuv_m=limit,
        margin_db=margin,
    )


def pci(cell: Cell, fields: FieldByLine, treaty: Treaty) -> Verdict:
    levels = pci_levels_for(cell, treaty)
    if treaty.highest_pci(cell.technology) is None:
        return Verdict(outcome=PciUse.NOT_APPLICABLE, sentence=say("pci_verdict.other_technology"))
    if not levels:
        return Verdict(outcome=PciUse.NOT_APPLICABLE, sentence=say("pci_verdict.no_level"))

    level, limit, margin = _tightest(levels, cell, fields, treaty)
    outcome, facts = (PciUse.ANY, {}) if margin >= 0 else _preferential(cell, treaty)
    facts |= line_facts(level.line, cell, treaty)
    return Verdict(
        outcome=outcome,
        sentence=say(f"pci_verdict.{outcome}_{level.line}", item=level.item, margin=_amount(margin), **facts),
        item=level.item,
        line=level.line,
        limit_dbuv_m=limit,
        margin_db=margin,
    )


def _preferential(cell: Cell, treaty: Treaty) -> tuple[PciUse, dict[str, object]]:
    """The outcome for a cell over the PCI level, and the facts of its sentence."""
    own = treaty.preferential_pcis(cell.country, cell.technology)
    facts: dict[str, object] = {"country": treaty.country(cell.country)}
    if foreign := [number for number in cell.pci if not among(number, own)]:
        return PciUse.VIOLATION, facts | {"pcis": foreign, "count": len(foreign)}
    return PciUse.PREFERENTIAL_OK if cell.pci else PciUse.UNKNOWN, facts


def among(number: int, ranges: Iterable[PciRange]) -> bool:
    return any(first <= number <= last for first, last in ranges)
