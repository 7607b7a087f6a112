"""Dates and lists of names, as pages and timelines put them."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Protocol

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.words import Statement, some_of

NAMED_AT_MOST = 8


class HasRef(Protocol):
    @property
    def ref(self) -> str: ...


def day(when: date) -> str:
    return date_format(timezone.localdate(when) if isinstance(when, datetime) else when)


def moment(when: datetime) -> str:
    return date_format(timezone.localtime(when), "DATETIME_FORMAT")


def cell_count(count: int) -> str:
    return ngettext("{count} cell", "{count} cells", count).format(count=count)


def refs(cells: Iterable[HasRef]) -> str:
    return listed(cell.ref for cell in cells)


def listed(all_names: Iterable[str]) -> str:
    names = list(all_names)
    shown = ", ".join(names[:NAMED_AT_MOST])
    if len(names) <= NAMED_AT_MOST:
        return shown
    return _("{refs} and {count} more").format(refs=shown, count=len(names) - NAMED_AT_MOST)


def named(cells: Iterable[HasRef]) -> Statement | tuple[object, ...]:
    """The cells as a statement's fact."""
    return some_of([cell.ref for cell in cells], NAMED_AT_MOST)
