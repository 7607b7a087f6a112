"""The form with which an officer asks our operators."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.core.validators import validate_email
from django.utils.translation import gettext_lazy as _

from coordination.cases.forms import CaseForm, text_area
from coordination.pages.forms import DateInput
from coordination.requests.models import Request
from coordination.requests.review.consulting import Concerned


class AddressesField(forms.CharField):
    def clean(self, value: Any) -> list[str]:
        addresses = re.findall(r"[^\s,;]+", super().clean(value))
        for address in addresses:
            validate_email(address)
        return addresses


class ConsultForm(CaseForm):
    answer_by = forms.DateField(label=_("Ask for their view by"), widget=DateInput)
    note = text_area(_("Add to every letter (optional)"), required=False)

    def __init__(self, case: Request, concerned: Sequence[Concerned], *args: Any, **kwargs: Any) -> None:
        super().__init__(case, *args, **kwargs)
        # By name and not by position, so that no address passes to another operator if the register changes.
        self._concerned = {f"to_{each.name.encode().hex()}": each for each in concerned}
        asked = set(case.consultations.filter(letter__bounced_at=None).values_list("operator", flat=True))
        for name, each in self._concerned.items():
            self.fields[name] = AddressesField(
                label=each.name,
                max_length=2000,
                required=False,
                initial="" if each.name in asked else ", ".join(each.addresses),
            )

    def rows(self) -> Iterator[tuple[Concerned, forms.BoundField]]:
        return ((each, self[name]) for name, each in self._concerned.items())

    def clean(self) -> dict[str, Any]:
        given = {each.name: self.cleaned_data.get(name) for name, each in self._concerned.items()}
        asked = [each for each in self._concerned.values() if given[each.name]]
        if not asked and not self.errors:
            raise forms.ValidationError(_("Give the address of at least one operator."))
        return self.cleaned_data | {"asked": asked, "addresses": given}
