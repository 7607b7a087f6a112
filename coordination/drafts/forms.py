from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.treaty import Treaty, ranges_text
from coordination.arrangement.verdicts import among
from coordination.drafts.altering import SHARED_COLUMNS
from coordination.drafts.listing import Detail
from coordination.formats.cell_table import cell_fields
from coordination.formats.text import one_line
from coordination.pages.forms import NumberField
from coordination.parties.models import Party
from coordination.register.inputs.cell_files import CellFileField
from coordination.register.inputs.cell_form import CellForm
from coordination.register.inputs.column_form import ColumnsForm
from coordination.words import say

LONGEST_REASON = 2000


class UploadForm(forms.Form):
    file = CellFileField(
        label=_("List of cells"),
        help_text=_("Excel, OpenDocument, CSV or an ITU notice file, with up to 50,000 cells and 20 MB."),
    )
    own_only = forms.BooleanField(required=False)
    choose_columns = forms.BooleanField(label=_("Let me say what each column means"), required=False)

    def __init__(self, *args: Any, party: Party, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["own_only"].label = str(say("upload.skip_theirs", theirs=party.neighbour()))


class ReuploadForm(UploadForm):
    keep_others = forms.BooleanField(
        label=_("Keep the draft's cells that are not in this file"),
        help_text=_("Otherwise they are removed from the draft."),
        required=False,
    )
    field_order = ["file", "keep_others"]


class MappingForm(ColumnsForm):
    operator = forms.CharField(
        label=_("Remember this for the operator"),
        help_text=_("Its later lists with these headers are then read alike. Leave it empty to use it once."),
        max_length=200,
        required=False,
    )


class EditionForm(forms.Form):
    """Carries the edition of the draft that the officer was shown."""

    edition = forms.IntegerField(widget=forms.HiddenInput)


class DraftCellForm(CellForm, EditionForm):
    pass


def _reason_field(label: Any, *, required: bool, help_text: Any = "") -> forms.CharField:
    widget = forms.Textarea({"rows": 3})
    return forms.CharField(
        label=label, help_text=help_text, required=required, max_length=LONGEST_REASON, widget=widget
    )


class LeaveOutForm(EditionForm):
    reason = _reason_field(_("Reason"), required=True, help_text=_("It is kept in the register."))


class LeaveOutManyForm(LeaveOutForm):
    up_to = NumberField(
        label=_("Only cells whose field at the border is at most (dBµV/m)"),
        help_text=_("For the whole block. Leave it empty to leave them all out."),
        required=False,
    )
    field_order = ["up_to"]


class KeepPcisForm(EditionForm):
    reason = _reason_field(
        _("Reason"), required=True, help_text=_("A cell that keeps such a PCI is sent for coordination.")
    )


class ValueForm(EditionForm):
    column = forms.TypedChoiceField(
        label=_("Parameter"),
        choices=lambda: [("", "–"), *((name, column.heading) for name, column in SHARED_COLUMNS.items())],
        coerce=SHARED_COLUMNS.__getitem__,
    )
    text = forms.CharField(
        label=_("New value"),
        help_text=_("As in a cell table. Leave it empty to take the value away."),
        max_length=200,
        required=False,
    )

    def clean_text(self) -> str:
        return one_line(self.cleaned_data["text"])


class PciForm(EditionForm):
    """New PCIs, or a reason, for each cell of a page of violations."""

    reason = _reason_field(
        _("One reason for all the cells above that keep their PCIs and have no reason of their own"),
        required=False,
    )

    def __init__(self, *args: Any, details: Sequence[Detail], treaty: Treaty, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.details, self.treaty = details, treaty
        self.pcis: dict[str, tuple[int, ...]] = {}
        self.reasons: dict[str, str] = {}
        for detail in details:
            line = detail.line
            self.fields[f"pci_{line.pk}"] = forms.CharField(
                label=gettext("PCIs of %(ref)s") % {"ref": line.ref},
                initial=" ".join(map(str, detail.stored.cell.pci)),
                required=False,
                widget=forms.TextInput({"size": 10, "autocomplete": "off"}),
            )
            self.fields[f"reason_{line.pk}"] = forms.CharField(
                label=gettext("Reason for %(ref)s") % {"ref": line.ref},
                initial=line.pci_reason,
                required=False,
                max_length=LONGEST_REASON,
                widget=forms.TextInput({"size": 36}),
            )

    def rows(self) -> list[tuple[Detail, forms.BoundField, forms.BoundField]]:
        return [(d, self[f"pci_{d.line.pk}"], self[f"reason_{d.line.pk}"]) for d in self.details]

    def clean(self) -> dict[str, Any]:
        for detail, pci, reason in self.rows():
            if pci.name not in self.data or pci.name not in self.cleaned_data:
                continue
            written = self.cleaned_data.get(reason.name) or self.cleaned_data.get("reason", "")
            try:
                self._read(detail, one_line(self.cleaned_data[pci.name]), written)
            except ValueError as error:
                self.add_error(pci.name, str(error))
        return self.cleaned_data

    def _read(self, detail: Detail, text: str, reason: str) -> None:
        cell = detail.stored.cell
        pcis = cell_fields.pcis(text)
        highest = self.treaty.highest_pci(cell.technology) or 0
        if max(pcis) > highest:
            words = {"highest": highest, "technology": cell.technology}
            raise ValueError(gettext("PCIs run from 0 to %(highest)d for %(technology)s.") % words)
        if pcis != cell.pci:
            own = self.treaty.preferential_pcis(cell.country, cell.technology)
            if not reason and not all(among(pci, own) for pci in pcis):
                ranges = ranges_text(self.treaty.preferential_pcis(cell.country, cell.technology))
                raise ValueError(gettext("Choose from %(ranges)s, or give a reason.") % {"ranges": ranges})
            self.pcis[cell.ref] = pcis
        self.reasons[cell.ref] = reason
