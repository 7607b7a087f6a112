"""Forms for sending, answering and changing a request."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.conditions import Limits
from coordination.cases.forms import CaseForm, text_area
from coordination.pages.forms import DateInput, DocumentField
from coordination.register.inputs.column_form import CELLS
from coordination.register.inputs.held_tables import AskingForm
from coordination.register.inputs.limits_field import LimitsField
from coordination.requests.decisions import Decision, Decisions
from coordination.requests.models import OUTCOMES, Request, RequestedCell, Status
from coordination.requests.replies import MAX_TEXT

MAX_ROWS = 1000  # a form lists this many cells, the waiting ones first
CHOICES = [(status.value, status.label) for status in OUTCOMES]


def open_cells(case: Request) -> list[RequestedCell]:
    """A withdrawn cell is among them if the silence of its earlier round may still prove to be none."""
    silent = RequestedCell.objects.filter(round__request=case, status=Status.COORDINATED_BY_SILENCE)
    cells = case.cells().filter(~Q(status=Status.WITHDRAWN) | Q(ref__in=silent.values("ref")))
    cells = cells.select_related("submitted", "review")
    return sorted(cells, key=lambda cell: cell.status != Status.WAITING)


class SubmitForm(forms.Form):
    note = text_area(_("Add to the letter (optional)"), required=False)

    def clean(self) -> dict[str, Any]:
        """Adds the cells in each part, which the preview holds beside its digest."""
        counts = re.findall(r"[0-9]{1,7}", self.data.get("counts", ""))
        return self.cleaned_data | {"counts": [int(count) for count in counts]}


class RepliesForm(CaseForm):
    """One answer for all waiting cells, and an answer for each cell, which goes before it."""

    outcome = forms.ChoiceField(
        label=_("Answer"), choices=[("", _("Cell by cell")), *CHOICES], required=False
    )
    text = forms.CharField(label=_("Conditions, reason or question"), max_length=MAX_TEXT, required=False)
    limits = LimitsField()

    def __init__(self, case: Request, *args: Any, suggested: Decisions | None = None, **kwargs: Any) -> None:
        super().__init__(case, *args, **kwargs)
        suggested = suggested or {}
        self.cells = open_cells(case)
        self.listed = sorted(self.cells, key=lambda c: c.status != Status.WAITING or c.pk not in suggested)[
            :MAX_ROWS
        ]
        for cell in self.listed:
            given = suggested.get(cell.pk, Decision(""))
            self.fields[f"outcome_{cell.pk}"] = forms.ChoiceField(
                label=_("Answer for {ref}").format(ref=cell.ref),
                choices=[("", "–"), *CHOICES],
                required=False,
                initial=given.outcome,
            )
            self.fields[f"text_{cell.pk}"] = forms.CharField(
                label=_("Text for {ref}").format(ref=cell.ref),
                max_length=MAX_TEXT,
                required=False,
                initial=given.text,
            )
            self.fields[f"limits_{cell.pk}"] = LimitsField(
                label=_("Limits for {ref}").format(ref=cell.ref), initial=given.limits
            )

    def rows(self) -> Iterator[tuple[object, ...]]:
        names = ("outcome", "text", "limits")
        return ((cell, *(self[f"{name}_{cell.pk}"] for name in names)) for cell in self.listed)

    def clean(self) -> dict[str, Any]:
        for_all = self._decision("")
        decisions = {cell.pk: for_all for cell in self.cells if for_all and cell.status == Status.WAITING}
        one_by_one = {cell.pk: own for cell in self.listed if (own := self._decision(f"_{cell.pk}"))}
        decisions |= one_by_one
        # Suggestions fill in every row, and would silently overrule an officer who then refuses all.
        if for_all and one_by_one and for_all not in decisions.values():
            self.add_error("outcome", _("This would apply to no cell. Change or clear the answers below."))
        if not decisions and not self.errors:
            raise forms.ValidationError(_("Choose an answer for at least one cell."))
        return self.cleaned_data | {"decisions": decisions}

    def _decision(self, suffix: str) -> Decision | None:
        outcome, text = (self.cleaned_data.get(name + suffix, "") for name in ("outcome", "text"))
        limits = self.cleaned_data.get("limits" + suffix, Limits())
        has_limits = bool(limits) or "limits" + suffix in self.errors
        if has_limits and outcome != Status.AGREED_WITH_CONDITIONS:
            self.add_error("outcome" + suffix, _("Limits go with “Agreed with conditions”."))
        elif text and not outcome:
            self.add_error("outcome" + suffix, _("Choose the answer that this text belongs to."))
        elif outcome and outcome != Status.AGREED and not (text or has_limits):
            self.add_error("text" + suffix, _("Give the conditions, the reason or the question."))
        return Decision(outcome, text, limits) if outcome else None


class AnswerForm(RepliesForm):
    note = text_area(_("Add to the letter (optional)"), required=False)


class RecordReplyForm(RepliesForm):
    received_on = forms.DateField(label=_("The reply arrived on"), widget=DateInput)
    document = DocumentField(label=_("The letter, if it did not come by e-mail (optional)"), required=False)


class CellsForm(CaseForm):
    """Picks some of a request's cells."""

    cells = forms.TypedMultipleChoiceField(
        label=_("Cells"), coerce=int, widget=forms.CheckboxSelectMultiple, required=False
    )
    every = forms.BooleanField(label=_("All cells of the request"), required=False)

    def __init__(self, case: Request, cells: Sequence[RequestedCell], *args: Any, **kwargs: Any) -> None:
        super().__init__(case, *args, **kwargs)
        self.offered = cells
        labels = [(cell.pk, f"{cell.ref} · {cell.get_status_display()}") for cell in cells[: MAX_ROWS * 4]]
        self.fields["cells"].choices = labels  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("every"):
            self.cleaned_data["cells"] = [cell.pk for cell in self.offered]
        elif self.cleaned_data.get("cells") == []:
            self.add_error("cells", _("Choose at least one cell."))
        return self.cleaned_data


class RestartForm(CellsForm):
    received_on = forms.DateField(label=_("Their answer arrived on"), widget=DateInput)


class ReceiptForm(CaseForm):
    received_on = forms.DateField(label=_("Date of receipt"), widget=DateInput)
    reason = text_area(_("Reason"), help_text=_("It goes on the timeline."))


class EnterForm(AskingForm):
    table_field = "table"
    table_kind = CELLS

    received_on = forms.DateField(
        label=_("Date of receipt"),
        widget=DateInput,
        help_text=_("This is day 0 of the period for our reply."),
    )
    their_reference = forms.CharField(label=_("Their reference (optional)"), max_length=100, required=False)
    document = DocumentField(label=_("A scan of the letter (optional)"), required=False)
    table = DocumentField(
        label=_("The cells as a file"),
        required=False,
        help_text=_("A cell table, an ITU notice or an Annex 3 sheet. Or else type the first cell below."),
    )
