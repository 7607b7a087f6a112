"""`{% say "kind" country=party %}`, for a sentence in which a name must inflect."""

from typing import Any

from django import template

from coordination import words

register = template.Library()


@register.simple_tag
def say(kind: str, **facts: object) -> str:
    return str(words.say(kind, **facts))


@register.filter
def worded(stored: str | dict[str, Any]) -> str:
    """A statement that is kept inside a JSON column."""
    return str(words.Statement.load(stored))
