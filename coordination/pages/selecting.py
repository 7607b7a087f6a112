"""Acting on a list's ticked rows, or on all that its filter finds. It goes with pages/selecting.html.

An action's own page gets the filter and the ticks in its address.
"""

from django.core.exceptions import ValidationError
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

_LONGEST_KEY = 18


def ticked(query: QueryDict) -> set[int] | None:
    """The keys of the ticked rows, or None where all are meant."""
    if "ticked" not in query:
        return None
    return {int(key) for key in query.getlist("ticked") if key.isdecimal() and len(key) <= _LONGEST_KEY}


def posted_selection(request: HttpRequest) -> QueryDict:
    """The list's filter, with the ticks unless the button for all its rows was pressed."""
    query = without(request.GET, "page", "ticked")
    if "every" not in request.POST:
        if not ticked(request.POST):
            raise ValidationError(_("Tick at least one cell."))
        query.setlist("ticked", request.POST.getlist("ticked"))
    return query


def without(query: QueryDict, *names: str) -> QueryDict:
    rest = query.copy()
    for name in names:
        rest.pop(name, None)
    return rest


def with_query(address: str, query: QueryDict) -> str:
    return f"{address}?{query.urlencode()}" if query else address
