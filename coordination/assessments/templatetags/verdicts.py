"""Verdicts and decibels, worded the same on every page."""

from django import template
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.assessment import Coordination, PciUse
from coordination.formats.calculation.layout import decibels

register = template.Library()

BADGES: dict[str, tuple[str, object]] = {
    Coordination.NOT_REQUIRED: ("good", _("No coordination needed")),
    Coordination.REQUIRED: ("warn", _("Needs coordination")),
    Coordination.NO_ALLOWANCE: ("warn", _("No level applies")),
    PciUse.ANY: ("good", _("Any PCI")),
    PciUse.PREFERENTIAL_OK: ("good", _("Own PCIs")),
    PciUse.VIOLATION: ("bad", _("PCI violation")),
    PciUse.UNKNOWN: ("warn", _("PCI not stated")),
    PciUse.NOT_APPLICABLE: ("", _("No PCI rule")),
}


@register.simple_tag
def verdict(outcome: str) -> str:
    """A worded badge for a value of Coordination or PciUse."""
    return format_html('<span class="badge {}">{}</span>', *BADGES[outcome])


@register.filter
def db(value: float | str | None, sign: str = "") -> str:
    """Decibels to a tenth, without the unit. `db:"+"` also marks a positive value, as for a margin."""
    return decibels(None if isinstance(value, str) else value, sign=sign)


@register.filter
def db_hundredths(value: float) -> str:
    return decibels(value, places=2)
