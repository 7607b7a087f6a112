from typing import Any

from django import forms
from django.core.validators import MinValueValidator
from django.utils.translation import gettext_lazy as _

from coordination.pages.forms import DateInput
from coordination.register.earlier.file import FIRST_DAY, TABLE
from coordination.register.inputs.cell_files import CellFileField
from coordination.register.inputs.held_tables import AskingForm
from coordination.register.inputs.limits_field import LimitsField
from coordination.register.models import COORDINATED, Standing


class ImportForm(AskingForm):
    table_field = "file"
    table_kind = TABLE

    file = CellFileField(label=_("List of cells"), help_text=_("A cell table or an ITU notice file."))
    on = forms.DateField(
        label=_("Date of coordination"),
        help_text=_("For rows that have none in a column coordinated_on."),
        required=False,
        widget=DateInput,
    )
    reference = forms.CharField(
        label=_("Reference"),
        help_text=_("Of the request or the letter, for rows that have none in a column request_reference."),
        required=False,
        max_length=200,
    )
    standing = forms.TypedChoiceField(
        label=_("How they were coordinated"),
        choices=[choice for choice in Standing.choices if choice[0] in COORDINATED],
        coerce=Standing,
        initial=Standing.AGREED,
        widget=forms.RadioSelect,
    )
    conditions = forms.CharField(
        label=_("Conditions"),
        help_text=_("For rows that have none in a column conditions."),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )
    limits = LimitsField(help_text=_("For rows that have none in a column such as condition_max_eirp_dbw."))

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("limits") and given.get("standing") != Standing.AGREED_WITH_CONDITIONS:
            self.add_error("standing", _("Limits go with “Agreed with conditions”."))
        return given


class OutOfServiceForm(forms.Form):
    on = forms.DateField(
        label=_("Out of service since"), widget=DateInput, validators=[MinValueValidator(FIRST_DAY)]
    )
    reason = forms.CharField(label=_("Reason"), max_length=2000, widget=forms.Textarea({"rows": 3}))
