from typing import Any

from django import template
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from coordination.arrangement.conditions import Conditions, Limits
from coordination.formats.problems import BadInput
from coordination.formats.reply.conditions import read_limits
from coordination.requests.models import Round, Stage, Status

register = template.Library()

TONES = {
    "waiting": "info",
    "agreed": "good",
    "agreed_with_conditions": "good",
    "coordinated_by_silence": "good",
    "refused": "bad",
    "unsent": "bad",
    "question": "warn",
    "held": "warn",
}


@register.simple_tag
def status(value: str) -> str:
    return format_html('<span class="badge {}">{}</span>', TONES.get(value, ""), Status(value).label)


@register.simple_tag
def stage(value: str) -> str:
    return format_html('<span class="badge {}">{}</span>', TONES.get(value, ""), Stage(value).label)


@register.filter
def tally(counts: dict[str, int]) -> str:
    """Cells by status, as in "2 agreed, 1 waiting"."""
    return format_html_join(", ", "{}\xa0{}", ((counts[s], s.label.lower()) for s in Status if s in counts))


@register.inclusion_tag("requests/bar.html")
def bar(round: Round, running: bool) -> dict[str, Any]:
    clock = round.clock
    assert clock
    days = (clock.last_day - clock.received_on).days
    today = max(clock.day(timezone.now()), 0)
    return {
        "round": round,
        "clock": clock,
        "running": running,
        "days": days,
        "today": today,
        "elapsed": f"{min(today / days, 1):.1%}",
        "reminder": f"{clock.periods.reminder_day / days:.1%}",
    }


@register.filter
def progress(round: Round) -> str:
    clock = round.clock
    assert clock
    today, days = max(clock.day(timezone.now()), 0), (clock.last_day - clock.received_on).days
    if today > days:
        return _("The last day has passed")
    return _("Day {today} of {days}").format(today=today, days=days)


@register.filter
def suggested(outcome: str) -> str:
    """An outcome that nobody has chosen yet."""
    verbs = {
        Status.AGREED: _("Agree."),
        Status.AGREED_WITH_CONDITIONS: _("Agree with conditions."),
        Status.QUESTION: _("Ask a question."),
    }
    return verbs[Status(outcome)]


@register.filter
def in_words(limits: Limits | None) -> str:
    return Conditions(limits=limits).wording if limits else ""


@register.filter
def typed_in_words(texts: dict[str, str]) -> str:
    """Nothing while a limit is in error."""
    try:
        return in_words(read_limits(texts))
    except BadInput:
        return ""
