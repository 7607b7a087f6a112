"""Fields for what the Parties agree, and the form in which a Party's signed paper is attached."""

from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from coordination.pages.forms import DateInput, DocumentField, NumberField
from coordination.treaty.consent import DatedPaper

_YEARS = range(1990, 2200)


def level_field(label: Any, **options: Any) -> NumberField:
    return NumberField(label=label, min_value=0, max_value=150, **options)


class DayField(forms.DateField):
    widget = DateInput

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and value.year not in _YEARS:
            raise ValidationError(_("Check the year: it reads {year}.").format(year=value.year))


class PaperForm(forms.Form):
    """The service that takes the paper says whether one is needed."""

    paper = DocumentField(label=_("Letter"), required=False)
    dated = DayField(label=_("Date on which the letter was received"), required=False)

    def clean(self) -> None:
        if (
            self.cleaned_data.get("paper")
            and not self.cleaned_data.get("dated")
            and "dated" not in self.errors
        ):
            self.add_error("dated", _("Give the date on which the letter was received."))

    def without_paper(self) -> None:
        del self.fields["paper"], self.fields["dated"]

    def cleaned_paper(self) -> DatedPaper | None:
        file = self.cleaned_data.get("paper")
        return DatedPaper(file, self.cleaned_data["dated"]) if file else None
