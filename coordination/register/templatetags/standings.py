"""A registered cell's standing, worded the same on every page."""

from django import template
from django.utils.html import format_html

from coordination.register.cells.models import COORDINATED, Standing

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
