import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from coordination.cases.filters import DirectionFilter
from coordination.requests import operator_names
from coordination.requests.models import Request, RequestedCell, Stage, Status

OPEN = "open"


class RequestFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Reference, operator, cell or site"), method="search")
    direction = DirectionFilter()
    stage = django_filters.ChoiceFilter(
        label=_("Stage"),
        choices=[(OPEN, _("Any open stage")), *Stage.choices],
        empty_label=_("Any"),
        method="at_stage",
    )
    status = django_filters.ChoiceFilter(
        label=_("Has a cell that is"), choices=Status.choices, empty_label=_("Anything"), method="with_status"
    )
    mine = django_filters.ChoiceFilter(
        label=_("Officer"), choices=[("yes", _("Me"))], empty_label=_("Anyone"), method="of_officer"
    )

    def search(self, cases: QuerySet[Request], _name: str, text: str) -> QuerySet[Request]:
        cells = RequestedCell.objects.filter(Q(ref__icontains=text) | Q(site__icontains=text))
        named = Q(reference__icontains=text) | Q(their_reference__icontains=text)
        named |= Q(pk__in=operator_names.cells_of(text).values("round__request"))
        return cases.filter(named | Q(pk__in=cells.values("round__request")))

    def at_stage(self, cases: QuerySet[Request], _name: str, stage: str) -> QuerySet[Request]:
        return cases.exclude(stage=Stage.CLOSED) if stage == OPEN else cases.filter(stage=stage)

    def with_status(self, cases: QuerySet[Request], _name: str, status: str) -> QuerySet[Request]:
        return cases.filter(counts__has_key=status)

    def of_officer(self, cases: QuerySet[Request], _name: str, _value: str) -> QuerySet[Request]:
        return cases.filter(responsibilities__officer=self.request.user)
