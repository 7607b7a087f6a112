"""Dates and lists of cells as the timeline and the letters put them."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Protocol

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.cases.models import RequestedCell

NAMED_AT_MOST = 8


class HasRef(Protocol):
    @property
    def ref(self) -> str: ...


def day(when: date) -> str:
    return date_format(timezone.localdate(when) if isinstance(when, datetime) else when)


def cell_count(count: int) -> str:
    return ngettext("{count} cell", "{count} cells", count).format(count=count)


def refs(cells: Iterable[HasRef]) -> str:
    names = [cell.ref for cell in cells]
    shown = ", ".join(names[:NAMED_AT_MOST])
    if len(names) <= NAMED_AT_MOST:
        return shown
    return _("{refs} and {count} more").format(refs=shown, count=len(names) - NAMED_AT_MOST)


def cell_lines(cells: Iterable[RequestedCell]) -> str:
    return "\n".join(f"  {cell.ref} ({cell.site})" if cell.site else f"  {cell.ref}" for cell in cells)
