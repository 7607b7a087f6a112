"""A version's terms in words, what differs between two versions, and what makes terms unusable."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from django.utils.translation import gettext as _

from coordination.arrangement.cell import Technology
from coordination.arrangement.treaty import Level, Treaty, ranges_text, signed
from coordination.arrangement.verdicts import among
from coordination.words import Country, Statement, figure, say

PCI_TECHNOLOGIES = (Technology.LTE, Technology.NR)


@dataclass(frozen=True)
class LevelRow:
    """One of the signed text's levels. A version may give it to either Party, at any value."""

    table: str  # the field of Treaty that holds it
    model: Level

    @property
    def label(self) -> str:
        cells = _("Synchronised") if self.model.synchronised else _("Unsynchronised")
        frees = {
            ("levels", "border"): _("no coordination at the border"),
            ("levels", "inner"): _("no coordination on the inner line"),
            ("pci_levels", "border"): _("any PCI at the border"),
            ("pci_levels", "inner"): _("any PCI on the inner line"),
        }
        return f"{cells}: {frees[self.table, self.model.line]}"

    def field(self, party: str) -> str:
        sort = "synchronised" if self.model.synchronised else "unsynchronised"
        return f"{self.table}_{sort}_{self.model.line}_{party}"

    def value(self, treaty: Treaty, party: str) -> float | None:
        for level in getattr(treaty, self.table):
            if party in level.parties and replace(level, parties=(), dbuv_m=0) == self.model:
                return level.dbuv_m
        return None


def level_rows() -> list[LevelRow]:
    rows = dict.fromkeys(
        LevelRow(table, replace(level, parties=(), dbuv_m=0))
        for table in ("levels", "pci_levels")
        for level in getattr(signed(), table)
    )
    return sorted(rows, key=lambda row: row.model.item)


def line_terms(treaty: Treaty) -> dict[str, str]:
    return {
        _("Inner line"): str(say("terms.inner_line", km=treaty.lines.inner_km)),
        _("Sea part of the border"): _("Counts") if treaty.lines.sea_border else _("Does not count"),
        _("Receiving antenna"): str(say("terms.receiver", height=treaty.prediction.receiver_height_m)),
        _("Share of time"): f"{figure(treaty.prediction.time_percent)} %",
    }


def frame_terms(treaty: Treaty) -> dict[str, str]:
    frame = treaty.frame
    return {
        _("Slot pattern"): frame.pattern,
        _("Special slot (DL:GP:UL)"): frame.special_slot,
        _("Sub-carrier spacing"): f"{figure(frame.scs_khz)} kHz",
        _("Accuracy of synchronisation"): f"±{figure(frame.accuracy_us)} µs",
        _("Slot duration"): f"{figure(frame.slot_ms)} ms",
        _("Pattern periodicity"): f"{figure(frame.period_ms)} ms",
        _("Frame duration"): f"{figure(frame.frame_ms)} ms",
    }


def period_terms(treaty: Treaty) -> dict[str, str]:
    periods = treaty.periods
    reminder = {"day": periods.reminder_day, "hour": periods.reminder_hour}
    late = _("Does not move the last day")
    if periods.late_reminder_extends:
        late = _("Still leaves %s days for a reply") % periods.days_after_reminder
    return {
        _("Reminder"): _("Day %(day)s, from %(hour)02d:00") % reminder,
        _("Last day for a reply"): _("Day %s") % periods.last_day,
        _("A late reminder"): late,
    }


@dataclass(frozen=True)
class ChangedTerm:
    item: str
    label: str
    before: str
    after: str


def differences(before: Treaty, after: Treaty) -> list[ChangedTerm]:
    old, new = dict(_stated(before)), dict(_stated(after))
    return [ChangedTerm(*key, old[key], value) for key, value in new.items() if value != old[key]]


def _stated(treaty: Treaty) -> Iterator[tuple[tuple[str, str], str]]:
    for row in level_rows():
        for code in treaty.parties:
            value = row.value(treaty, code)
            words = _("No level") if value is None else f"{figure(value)} dB(µV/m)"
            yield (row.model.item, f"{row.label}, {treaty.country(code)}"), words
    for name, pci_set in treaty.pci_sets.items():
        title = _("Set %s") % name
        yield (_("Annex 1"), _("Set %s is preferential to") % name), str(treaty.country(pci_set.party))
        for technology in PCI_TECHNOLOGIES:
            yield (
                (_("Annex 1"), f"{title}, {technology}"),
                ranges_text(pci_set.ranges(technology)) or _("None"),
            )
    sections = (
        (_("Lines"), line_terms(treaty)),
        (_("Annex 2"), frame_terms(treaty)),
        (treaty.periods.item, period_terms(treaty)),
    )
    for item, terms in sections:
        yield from (((item, label), words) for label, words in terms.items())


def faults(treaty: Treaty) -> list[Statement]:
    """What is wrong with the terms as a whole."""
    found = [fault for technology in PCI_TECHNOLOGIES for fault in _pci_faults(treaty, technology)]
    for code in treaty.parties:
        own = {
            level.line: level.dbuv_m
            for level in treaty.levels
            if code in level.parties and level.synchronised
        }
        if own.keys() != {"border", "inner"}:
            found.append(say("terms.needs_both_levels", country=treaty.country(code)))
        elif own["inner"] > own["border"]:
            found.append(say("terms.inner_above_border", country=treaty.country(code)))
    return found


def _pci_faults(treaty: Treaty, technology: Technology) -> Iterator[Statement]:
    """Each PCI that the technology has must lie in exactly one set."""
    holders = defaultdict(list)
    for name, pci_set in treaty.pci_sets.items():
        for first, last in pci_set.ranges(technology):
            for number in range(first, last + 1):
                holders[number].append(name)
    highest = signed().highest_pci(technology) or 0
    if max(holders, default=0) > highest:
        yield say("terms.pci_too_high", technology=technology, highest=highest)
    for sets, run in groupby(range(highest + 1), key=holders.__getitem__):
        numbers = list(run)
        pcis = f"{technology} PCI {ranges_text([(numbers[0], numbers[-1])])}"
        if not sets:
            yield say("terms.pcis_in_no_set", pcis=pcis)
        elif len(sets) > 1:
            yield say("terms.sets_overlap", sets=sets, pcis=pcis)
    for code in treaty.parties:
        if not treaty.preferential_pcis(code, technology):
            yield say("terms.no_preferential_pci", country=treaty.country(code), technology=technology)


def pci_holders(treaty: Treaty, number: int) -> list[tuple[Technology, str, Country]]:
    """For each technology that has this PCI: its set, and the country to which that is preferential."""
    return [
        (technology, name, treaty.country(pci_set.party))
        for technology in PCI_TECHNOLOGIES
        for name, pci_set in treaty.pci_sets.items()
        if among(number, pci_set.ranges(technology))
    ]
