"""The form in which an officer changes a version's terms."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.treaty import (
    Frame,
    Level,
    LineTerms,
    PciRange,
    PciSet,
    Treaty,
    ranges_text,
    signed,
)
from coordination.formats.cell_table.cell_fields import SYMBOLS_IN_SLOT
from coordination.pages.forms import NumberField
from coordination.revisions.terms import PCI_TECHNOLOGIES, level_rows
from coordination.treaty.forms import DayField, level_field

# From 3GPP TS 38.211 and 38.213.
_SPACING_OF_1_MS_SLOT_KHZ = 15
_PATTERNS_REPEAT_MS = 20

_LINES = ("inner_km", "sea_border")
_FRAME = ("pattern", "special_slot", "scs_khz", "accuracy_us")
_PERIODS = ("reminder_day", "reminder_hour", "days_after_reminder", "late_reminder_extends")


class RangesField(forms.CharField):
    def clean(self, value: Any) -> tuple[PciRange, ...]:
        text = re.sub(r"\s*(?:[-–—]|to)\s*", "-", super().clean(value))
        ranges = []
        for part in filter(None, re.split(r"[,;\s]+", text)):
            match = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", part)
            if not match or int(match[1]) > int(match[2] or match[1]):
                raise ValidationError(_("“%s” is no range. Write ranges as in 0-83, 504-587.") % part)
            ranges.append((int(match[1]), int(match[2] or match[1])))
        return tuple(sorted(ranges))


class TermsForm(forms.Form):
    base_version = forms.IntegerField(widget=forms.HiddenInput)
    day = DayField(label=_("In force from"), help_text=_("Or from the day of consent, if that comes later."))
    inner_km = NumberField(label=_("Inner line, km from the border"), min_value=1, max_value=50)
    sea_border = forms.BooleanField(label=_("The sea part of the border counts"), required=False)
    pattern = forms.CharField(label=_("Slot pattern"), max_length=100, help_text=_("One period, as in DDDSU"))
    special_slot = forms.CharField(label=_("Special slot"), max_length=20, help_text=_("DL:GP:UL symbols"))
    scs_khz = forms.TypedChoiceField(
        label=_("Sub-carrier spacing"), coerce=float, choices=[(khz, f"{khz} kHz") for khz in (15, 30, 60)]
    )
    accuracy_us = NumberField(label=_("Accuracy of synchronisation, µs"), min_value=0.01, max_value=100)
    reminder_day = forms.IntegerField(label=_("Day of the reminder"), min_value=1, max_value=365)
    reminder_hour = forms.IntegerField(label=_("Hour of the reminder"), min_value=0, max_value=23)
    days_after_reminder = forms.IntegerField(label=_("Days after the reminder"), min_value=1, max_value=365)
    late_reminder_extends = forms.BooleanField(
        label=_("A late reminder still leaves all those days for a reply"), required=False
    )

    def __init__(self, data: QueryDict | None, *, base: Treaty, start: Treaty | None = None) -> None:
        """`base` is the version to revise, and `start` the terms to begin with, if others."""
        start = start or base
        initial = asdict(start.lines) | asdict(start.frame) | asdict(start.periods)
        initial |= {"base_version": base.version, "scs_khz": int(start.frame.scs_khz)}
        super().__init__(data, initial=initial)
        self.base = base
        for row in level_rows():
            for code in base.parties:
                self.fields[row.field(code)] = level_field(
                    f"{row.label}, {base.country(code)}",
                    required=row.model.synchronised,
                    initial=row.value(start, code),
                )
        countries = [(code, str(base.country(code))) for code in base.parties]
        for name, pci_set in start.pci_sets.items():
            self.fields[f"set_{name}"] = forms.ChoiceField(
                label=_("Set %s is preferential to") % name, choices=countries, initial=pci_set.party
            )
            for technology in PCI_TECHNOLOGIES:
                self.fields[f"set_{name}_{technology}"] = RangesField(
                    label=f"{_('Set %s') % name}, {technology}",
                    required=False,
                    max_length=200,
                    initial=ranges_text(pci_set.ranges(technology)),
                )

    def level_table(self) -> Iterator[tuple[str, str, list[forms.BoundField]]]:
        for row in level_rows():
            yield row.model.item, row.label, [self[row.field(code)] for code in self.base.parties]

    def pci_table(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for name in self.base.pci_sets:
            ranges = [self[f"set_{name}_{technology}"] for technology in PCI_TECHNOLOGIES]
            yield name, [*ranges, self[f"set_{name}"]]

    def sections(self) -> Iterator[tuple[Any, list[forms.BoundField]]]:
        for title, names in ((_("Lines"), _LINES), (_("Frame"), _FRAME), (_("Periods"), _PERIODS)):
            yield title, [self[name] for name in names]

    def clean_pattern(self) -> str:
        slots = "".join(self.cleaned_data["pattern"].upper().split())
        if not (set(slots) <= set("DSU") and {"D", "U"} <= set(slots)):
            raise ValidationError(_("Use the letters D, S and U, with at least one D and one U."))
        return slots[: (slots * 2).index(slots, 1)]  # its shortest period

    def clean_special_slot(self) -> str:
        match = re.fullmatch(
            r"([0-9]+):([0-9]+):([0-9]+)", self.cleaned_data["special_slot"].replace(" ", "")
        )
        symbols = [int(count) for count in match.groups()] if match else []
        if sum(symbols) != SYMBOLS_IN_SLOT:
            raise ValidationError(_("Give three numbers that add up to %s, as in 10:2:2.") % SYMBOLS_IN_SLOT)
        return ":".join(map(str, symbols))

    def clean(self) -> None:
        if not self.errors and _PATTERNS_REPEAT_MS % (period := self._frame().period_ms):
            message = _(
                "At this spacing the pattern lasts %(period)g ms, which does not divide %(whole)s ms."
            )
            self.add_error("pattern", message % {"period": period, "whole": _PATTERNS_REPEAT_MS})

    def treaty(self) -> Treaty:
        """The terms as typed. Their version is that of the terms from which the officer began."""
        data = self.cleaned_data
        return replace(
            self.base,
            version=data["base_version"],
            levels=self._levels("levels"),
            pci_levels=self._levels("pci_levels"),
            lines=LineTerms(**self._values(_LINES)),
            pci_sets={
                name: PciSet(data[f"set_{name}"], *(data[f"set_{name}_{each}"] for each in PCI_TECHNOLOGIES))
                for name in self.base.pci_sets
            },
            frame=self._frame(),
            periods=replace(self.base.periods, **self._values(_PERIODS)),
        )

    def _values(self, names: tuple[str, ...]) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in names}

    def _levels(self, table: str) -> tuple[Level, ...]:
        parties = defaultdict(list)
        for row in level_rows():
            for code in signed().parties:
                if row.table == table and (value := self.cleaned_data[row.field(code)]) is not None:
                    parties[replace(row.model, dbuv_m=value)].append(code)
        return tuple(replace(level, parties=tuple(codes)) for level, codes in parties.items())

    def _frame(self) -> Frame:
        slot_ms = _SPACING_OF_1_MS_SLOT_KHZ / self.cleaned_data["scs_khz"]
        period_ms = slot_ms * len(self.cleaned_data["pattern"])
        return replace(self.base.frame, **self._values(_FRAME), slot_ms=slot_ms, period_ms=period_ms)
