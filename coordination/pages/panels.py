"""A part of a page that a higher package draws. `site.urls` hands each page its panels."""

from collections.abc import Callable, Sequence
from typing import Any

Panels = Sequence[Callable[[Any, Any], str]]
"""Each takes the request and the record that the page is about, and gives a rendered template."""
