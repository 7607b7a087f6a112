from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from coordination.applications.models import Application
from coordination.cases.forms import text_area
from coordination.drafts.models import DraftCell
from coordination.operators.models import Operator
from coordination.pages.forms import DocumentField
from coordination.parties.models import Party


class OperatorForm(forms.Form):
    operator = forms.ModelChoiceField(
        Operator.objects.none(),
        label=_("Operator"),
        empty_label=_("Choose"),
        help_text=_("Its contacts get an acknowledgement. A new operator is entered under Operators."),
    )

    def __init__(self, party: Party, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["operator"].queryset = Operator.objects.filter(party=party)  # type: ignore[attr-defined]


class ListForm(forms.Form):
    file = DocumentField(
        label=_("List of cells"), help_text=_("Excel, OpenDocument, CSV or an ITU notice file.")
    )


class NewApplicationForm(ListForm, OperatorForm):
    pass


class LetterForm(forms.Form):
    note = text_area(
        _("Your own words (optional)"), help_text=_("They stand after the opening."), required=False
    )


class ApplicationFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(
        label=_("Reference, operator, cell or site"), method="search", max_length=200
    )

    def search(self, cases: QuerySet[Application], _name: str, text: str) -> QuerySet[Application]:
        cells = DraftCell.objects.filter(Q(ref__icontains=text) | Q(site__icontains=text))
        named = Q(reference__icontains=text) | Q(operator__name__icontains=text)
        return cases.filter(named | Q(pk__in=cells.values("draft__parts__application")))
