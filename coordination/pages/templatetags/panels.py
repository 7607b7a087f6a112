from typing import Any

from django import template
from django.conf import settings
from django.utils.module_loading import import_string

register = template.Library()


@register.simple_tag(takes_context=True)
def panel_above(context: template.Context, purpose: str, record: Any) -> str:
    """A part of the page that a higher package draws. `settings.PANELS_ABOVE` says which serves a purpose."""
    return import_string(settings.PANELS_ABOVE[purpose])(context["request"], record)
