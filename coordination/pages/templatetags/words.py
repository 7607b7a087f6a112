"""`{% say "kind" country=party %}`, for a sentence in which a name must inflect."""

from django import template

from coordination import words

register = template.Library()


@register.simple_tag
def say(kind: str, **facts: object) -> str:
    return str(words.say(kind, **facts))
