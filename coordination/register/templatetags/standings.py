"""A registered cell's standing, worded the same on every page."""

from django import template
from django.utils import timezone
from django.utils.html import format_html

from coordination.arrangement.conditions import Conditions, Limits
from coordination.register import conditions
from coordination.register.models import COORDINATED, RegisteredCell, Standing

register = template.Library()

_TONES = {
    **dict.fromkeys(COORDINATED, "good"),
    Standing.WAITING: "info",
    Standing.QUESTION: "warn",
    Standing.NEEDS_COORDINATION: "warn",
    Standing.REFUSED: "bad",
}


@register.simple_tag
def standing(value: str) -> str:
    return format_html(
        '<span class="badge {}">{}</span>', _TONES.get(Standing(value), ""), Standing(value).label
    )


@register.filter
def unmet(cell: RegisteredCell) -> list[str]:
    return conditions.unmet(cell, timezone.localdate())


@register.filter
def with_limits(text: object, limits: object) -> str:
    return Conditions(str(text), Limits.from_json(limits)).wording


@register.filter
def expired(limits: object) -> bool:
    return Limits.from_json(limits).expired(timezone.localdate())
