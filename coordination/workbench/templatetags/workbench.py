"""What the workbench's templates need for their charts and links."""

import math
from collections.abc import Mapping
from urllib.parse import urlencode

from django import template
from django.utils.safestring import mark_safe

from coordination.formats.pdf.drawing import Figure
from coordination.words import figure

register = template.Library()


@register.filter
def svg(figure: Figure) -> str:
    return mark_safe(figure.svg())  # its text is escaped as it is serialised


@register.filter
def percent(share: float) -> str:
    """Rounded down, so that 100 % means all."""
    return f"{figure(math.floor(share * 1000 + 1e-9) / 10)} %"


@register.filter
def as_query(values: Mapping[str, str]) -> str:
    return urlencode(values)
