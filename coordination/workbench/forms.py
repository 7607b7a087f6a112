from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.assessments import antennas
from coordination.assessments.models import StoredAssessment
from coordination.formats.cell_table.cells import cell_values
from coordination.formats.cell_table.columns import BY_NAME
from coordination.workbench.trials import CHANGEABLE


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFilesField(forms.FileField):
    widget = SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file, initial) for file in data or [None]]


class AntennaUpload(forms.Form):
    patterns = SeveralFilesField(
        label=_("Pattern files"),
        help_text=_(
            "MSI Planet files (.msi, .pln or .txt), whose names become the patterns' names;"
            " Planet's .pafx; or Atoll's table of antennas."
        ),
        allow_empty_file=True,  # the reader refuses it by name
        error_messages={"required": _("Choose one or more files.")},
    )


class AntennaSearch(forms.Form):
    q = forms.CharField(label=_("Name"), required=False)


class BorderUpload(forms.Form):
    file = forms.FileField(
        label=_("Border in GeoJSON"),
        help_text=_("Lines in WGS 84 that join up into the whole border, or into its land part."),
        error_messages={"required": _("Choose a file.")},
    )


class TrialForm(forms.Form):
    """The columns that can be tried, as text. One that the data leaves out keeps the cell's own value."""

    def __init__(self, stored: StoredAssessment, data: Mapping[str, Any]) -> None:
        own = cell_values(stored.cell)
        super().__init__({name: data.get(name, own[name]) for name in CHANGEABLE})
        for name in CHANGEABLE:
            column = BY_NAME[name]
            label = f"{column.term}, {column.unit}" if column.unit else str(column.term)
            self.fields[name] = forms.CharField(label=label, required=False, max_length=5000)
        self.fields["effective_height_m"].help_text = _("Change it with the height.")
        patterns = dict.fromkeys(filter(None, [own["pattern"], *antennas.names(stored.party)]))
        self.fields["pattern"].widget = forms.Select(choices=[("", _("None")), *((n, n) for n in patterns)])
        self.fields["synchronised"].widget = forms.Select(choices=[("yes", _("Yes")), ("no", _("No"))])
