"""Whose cells a request carries, as its notices state it."""

from collections import defaultdict
from collections.abc import Iterable

from django.db.models import QuerySet, TextField
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast

from coordination.arrangement.verdicts import name_key
from coordination.operators.models import Operator
from coordination.requests.models import Request, RequestedCell

# As text: a name such as "3" would otherwise come back as a number.
_NAME = Cast(KeyTextTransform("operator", "submitted__inputs"), TextField())


def by_request(cases: Iterable[Request]) -> dict[int, list[str]]:
    cells = RequestedCell.objects.filter(round__request__in=[case.pk for case in cases], current=True)
    found: dict[int, list[str]] = defaultdict(list)
    for pk, name in cells.values_list("round__request", _NAME).order_by().distinct():
        found[pk] += [name] if name else []
    return {pk: sorted(names) for pk, names in found.items()}


def cells_of(text: str) -> QuerySet[RequestedCell]:
    """Those whose operator has the text in this or in another of its names."""
    sought = name_key(text)
    known = (each.names for each in Operator.objects.all())
    aliases = {
        name_key(name) for names in known if any(sought in name_key(n) for n in names) for name in names
    }
    cells = RequestedCell.objects.annotate(name=_NAME)
    stated = filter(None, cells.values_list("name", flat=True).order_by().distinct()) if sought else ()
    return cells.filter(name__in=[n for n in stated if sought in name_key(n) or name_key(n) in aliases])
