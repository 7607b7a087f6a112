import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from coordination.cases.models import Case


class DirectionFilter(django_filters.ChoiceFilter):
    """Cases from the user's Party, or to it."""

    def __init__(self) -> None:
        choices = [("out", _("From us")), ("in", _("To us"))]
        super().__init__(label=_("Direction"), choices=choices, empty_label=_("Both"))

    def filter(self, cases: QuerySet[Case], way: str) -> QuerySet[Case]:
        side = "sender" if way == "out" else "recipient"
        return cases.filter(**{side: self.parent.request.user.party}) if way else cases
