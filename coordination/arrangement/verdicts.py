"""Items 2.1 to 2.5 and both Annexes, applied to fields that are already known."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from coordination.arrangement.assessment import Coordination, Deviation, PciUse, Verdict
from coordination.arrangement.cell import Cell, Technology
from coordination.arrangement.treaty import Level, LineName, PciRange, Treaty

FieldByLine = Mapping[LineName, float]

_EDGE_MHZ = 1e-6  # a block's edges come from a division, and may miss a range's by a rounding error


def frame_faults(cell: Cell, treaty: Treaty) -> list[str]:
    """Each stated frame parameter that misses Annex 2."""
    frame, faults = treaty.frame, []
    slots, agreed = (re.sub(r"[\W_]", "", text).upper() for text in (cell.frame_pattern, frame.pattern))
    if cell.frame_pattern.strip() and not re.fullmatch(f"({agreed})+", slots):
        faults.append(f"the frame pattern is {cell.frame_pattern}, not {frame.pattern}")
    if cell.special_slot.strip() and _symbols(cell.special_slot) != _symbols(frame.special_slot):
        faults.append(f"the special slot is {cell.special_slot}, not {frame.special_slot}")
    if cell.scs_khz is not None and cell.scs_khz != frame.scs_khz:
        faults.append(f"the sub-carrier spacing is {cell.scs_khz:g} kHz, not {frame.scs_khz:g} kHz")
    if cell.sync_accuracy_us is not None and abs(cell.sync_accuracy_us) > frame.accuracy_us:
        faults.append(f"the accuracy is {cell.sync_accuracy_us:g} µs, worse than {frame.accuracy_us:g} µs")
    return faults


def _symbols(special_slot: str) -> list[int]:
    return [int(count) for count in re.findall(r"\d{1,4}", special_slot)]


def is_synchronised(cell: Cell, treaty: Treaty) -> bool:
    return cell.technology == Technology.NR and cell.synchronised and not frame_faults(cell, treaty)


def _applying(levels: Iterable[Level], cell: Cell, treaty: Treaty) -> list[Level]:
    synchronised = is_synchronised(cell, treaty)
    return [level for level in levels if cell.country in level.parties and level.synchronised == synchronised]


def _limit(level: Level, cell: Cell, treaty: Treaty) -> float:
    return level.dbuv_m + treaty.block_correction_db(cell.bandwidth_mhz)


def _levels(cell: Cell, treaty: Treaty, deviation: Deviation | None) -> list[Level]:
    levels = _applying(treaty.levels, cell, treaty)
    if deviation is None:
        return levels
    agreed = {"border": deviation.border_dbuv_m, "inner": deviation.inner_dbuv_m}
    return [replace(level, dbuv_m=agreed[level.line]) if level.negotiable else level for level in levels]


def limits(cell: Cell, treaty: Treaty, deviation: Deviation | None = None) -> dict[LineName, float]:
    """The highest field of the whole block that needs no coordination, on each line that has one."""
    return {level.line: _limit(level, cell, treaty) for level in _levels(cell, treaty, deviation)}


def pci_limits(cell: Cell, treaty: Treaty) -> dict[LineName, float]:
    """The same for the use of any PCI."""
    return {level.line: _limit(level, cell, treaty) for level in _applying(treaty.pci_levels, cell, treaty)}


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


def place(line: LineName, cell: Cell, treaty: Treaty) -> str:
    """Where a line is, in the words of a verdict."""
    if line == "border":
        return "at the border"
    return f"at {treaty.lines.inner_km:g} km inside {treaty.parties[treaty.neighbour(cell.country)].country}"


def decibels(amount: float) -> str:
    return "less than 0.1 dB" if 0 < abs(amount) < 0.05 else f"{abs(amount):.1f} dB"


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
    levels = _levels(cell, treaty, deviation)
    if not levels:
        sort = "a synchronised" if is_synchronised(cell, treaty) else "an unsynchronised"
        sentence = f"The Arrangement gives no level for {sort} cell in {treaty.parties[cell.country].country}"
        return Verdict(outcome=Coordination.NO_ALLOWANCE, sentence=sentence)

    level, limit, margin = _tightest(levels, cell, fields, treaty)
    rule = f"item {level.item}"
    if deviation and level.negotiable:
        rule = f"the operators' arrangement “{deviation.name}” (in place of item {level.item})"
    outcome, verb = (
        (Coordination.REQUIRED, "Exceeds") if margin < 0 else (Coordination.NOT_REQUIRED, "Within")
    )
    return Verdict(
        outcome=outcome,
        sentence=f"{verb} {rule} {place(level.line, cell, treaty)} by {decibels(margin)}",
        item=level.item,
        line=level.line,
        limit_dbuv_m=limit,
        margin_db=margin,
    )


def pci(cell: Cell, fields: FieldByLine, treaty: Treaty) -> Verdict:
    levels = _applying(treaty.pci_levels, cell, treaty)
    if treaty.highest_pci(cell.technology) is None:
        return Verdict(outcome=PciUse.NOT_APPLICABLE, sentence="PCIs apply only to LTE and NR")
    if not levels:
        return Verdict(
            outcome=PciUse.NOT_APPLICABLE, sentence="The Arrangement gives no PCI level for this cell"
        )

    level, limit, margin = _tightest(levels, cell, fields, treaty)
    by = f"item {level.item} {place(level.line, cell, treaty)} by {decibels(margin)}"
    if margin >= 0:
        outcome, sentence = PciUse.ANY, f"Within {by}, so any PCI may be used"
    else:
        outcome, ending = _preferential(cell, treaty)
        sentence = f"Exceeds {by}{ending}"
    return Verdict(
        outcome=outcome,
        sentence=sentence,
        item=level.item,
        line=level.line,
        limit_dbuv_m=limit,
        margin_db=margin,
    )


def _preferential(cell: Cell, treaty: Treaty) -> tuple[PciUse, str]:
    own = treaty.preferential_pcis(cell.country, cell.technology)
    country = treaty.parties[cell.country].country
    if not cell.pci:
        return PciUse.UNKNOWN, f", so only {country}'s preferential PCIs may be used; the cell states none"
    foreign = [str(number) for number in cell.pci if not among(number, own)]
    if not foreign:
        return PciUse.PREFERENTIAL_OK, f", and uses only {country}'s preferential PCIs"
    named = f"PCI {foreign[0]} is" if len(foreign) == 1 else f"PCIs {', '.join(foreign)} are"
    return PciUse.VIOLATION, f", and {named} not preferential to {country}"


def among(number: int, ranges: Iterable[PciRange]) -> bool:
    return any(first <= number <= last for first, last in ranges)
