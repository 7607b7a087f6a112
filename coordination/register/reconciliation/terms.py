"""What is compared between two records of one agreement.

Not the date or the reference: each Party counts from its own receipt, and numbers its own cases.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from coordination.arrangement import likeness
from coordination.arrangement.identity import apart_m
from coordination.formats.cell_table.columns import BY_NAME
from coordination.formats.reply.conditions import LIMITS
from coordination.formats.text import fold
from coordination.formats.values import value_text
from coordination.mail.wording import Label
from coordination.register.reconciliation.file import Listed
from coordination.words import Statement, in_english

_EXACT = ("technology", "synchronised", "aas", "frame_pattern", "special_slot", "scs_khz", "sync_accuracy_us")


@dataclass(frozen=True)
class ComparedTerm:
    label: "Label | Statement"
    shown: Callable[[Listed], str]  # empty where the record states none
    same: Callable[[Listed, Listed], bool]
    columns: tuple[str, ...] = ()  # a list with none of these says nothing of it; every list has the rest


def _parameter(name: str, within: float | None = None, *, always: bool = False) -> ComparedTerm:
    def value(listed: Listed) -> Any:
        return getattr(listed.cell, name)

    def shown(listed: Listed) -> str:
        if isinstance(stated := value(listed), bool):
            return str(_("yes") if stated else _("no"))
        return value_text(round(stated, 3) if isinstance(stated, float) else stated)

    def same(one: Listed, other: Listed) -> bool:
        if within is None or value(one) is None or value(other) is None:
            return bool(value(one) == value(other))
        apart = abs(value(one) - value(other))
        return bool((min(apart, 360 - apart) if name == "azimuth_deg" else apart) <= within)

    return ComparedTerm(BY_NAME[name].title, shown, same, () if always or BY_NAME[name].required else (name,))


def _tilt_deg(listed: Listed) -> float:
    return (listed.cell.electrical_tilt_deg or 0) + (listed.cell.mechanical_tilt_deg or 0)


def _pattern(listed: Listed) -> str:
    name = listed.cell.pattern.name if listed.cell.pattern else ""
    return f"{name} ({listed.checksum})" if listed.checksum else name


def _same_pattern(one: Listed, other: Listed) -> bool:
    if one.checksum and other.checksum:
        return fold(one.checksum) == fold(other.checksum)
    first, second = (fold(each.cell.pattern.name) if each.cell.pattern else "" for each in (one, other))
    return first == second


@in_english()
def _same_conditions(one: Listed, other: Listed) -> bool:
    """In words, since release 1.0.0 holds the limits as text. A table loses line breaks."""
    if one.conditions.limits and other.conditions.limits and one.conditions.limits != other.conditions.limits:
        return False  # perhaps by less than the words show
    return one.conditions.wording.split() == other.conditions.wording.split()


def _terms() -> Iterator[ComparedTerm]:
    yield ComparedTerm(
        _("Standing"),
        lambda each: str(each.standing.label) if each.standing else "",
        lambda one, other: one.standing == other.standing,
        ("standing",),
    )
    yield ComparedTerm(
        _("Conditions"),
        lambda each: each.conditions.wording,
        _same_conditions,
        ("conditions", *(f"condition_{limit.name}" for limit in LIMITS)),
    )
    yield ComparedTerm(
        _("Position"),
        lambda each: f"{each.cell.latitude:.5f}, {each.cell.longitude:.5f}",
        lambda one, other: apart_m(one.cell, other.cell) <= likeness.ROUNDING_M,
    )
    for name, within in likeness.ROUNDING.items():
        yield _parameter(name, within, always=name == "eirp_dbw")  # which may be given in another unit
    yield ComparedTerm(
        _("Downtilt (°)"),
        lambda each: value_text(round(_tilt_deg(each), 3) or None),
        lambda one, other: abs(_tilt_deg(one) - _tilt_deg(other)) <= likeness.TILT_ROUNDING_DEG,
        ("electrical_tilt_deg", "mechanical_tilt_deg"),
    )
    yield ComparedTerm(BY_NAME["pattern"].title, _pattern, _same_pattern, ("pattern",))
    yield ComparedTerm(
        BY_NAME["pci"].title,
        lambda each: " ".join(map(str, sorted(each.cell.pci))),
        lambda one, other: set(one.cell.pci) == set(other.cell.pci),
        ("pci",),
    )
    yield from map(_parameter, _EXACT)


TERMS = tuple(_terms())
