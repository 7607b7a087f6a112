"""The form in which an officer completes many of the neighbour's cells at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.cell import Cell, Technology
from coordination.assessments.context import context_on
from coordination.cases.forms import CaseForm
from coordination.formats.cell_table.cells import FOR_THE_SHEET
from coordination.formats.cell_table.columns import BY_NAME, choice_label
from coordination.formats.itu.antenna import NO_TECHNOLOGY
from coordination.formats.itu.suggestions import contradictions
from coordination.formats.problems import BadInput
from coordination.requests.incoming import completing
from coordination.requests.models import Request, RequestedCell
from coordination.words import Statement, in_english

SHARED = ("technology", "synchronised", "aas", "frame_pattern", "special_slot", "scs_khz")
"""The columns that a notice has no key for, and that a network's cells have in common."""


@dataclass(frozen=True)
class Row:
    cell: RequestedCell
    tick: forms.BoundField
    pci: forms.BoundField
    stated: dict[str, str]
    suggested: dict[str, str]

    @property
    def remarks(self) -> list[Statement]:
        """Without the reader's routine warnings, which would bury what the neighbour wrote."""
        with in_english():  # release 1.0.0 stored them as English sentences
            routine = (str(NO_TECHNOLOGY), str(FOR_THE_SHEET))
            return [remark for remark in self.cell.remarks if not str(remark).endswith(routine)]


def labelled(values: dict[str, str]) -> dict[str, str]:
    """In the order of the columns, since PostgreSQL keeps no order in JSON."""
    return {each.heading: choice_label(values[name]) for name, each in BY_NAME.items() if values.get(name)}


def lacks_something(cell: RequestedCell) -> bool:
    """Whether a checked cell's notice left out its technology, or says more in its remarks."""
    if not cell.review or cell.is_completed:
        return False
    return cell.review.cell.technology == Technology.OTHER or bool(completing.suggestions(cell))


class CompleteCellsForm(CaseForm):
    """Suggestions go before what a cell has. A value for all cells contradicts none that is taken over."""

    suggestions = forms.BooleanField(
        label=_("Take over what each cell's remarks suggest"), required=False, initial=True
    )

    def __init__(self, case: Request, cells: Sequence[RequestedCell], *args: Any, **kwargs: Any) -> None:
        super().__init__(case, *args, **kwargs)
        self.cells = cells
        for column in (BY_NAME[name] for name in SHARED):
            choices = [("", _("No change")), *((choice, choice_label(choice)) for choice in column.choices)]
            self.fields[column.name] = forms.CharField(
                label=column.heading,
                max_length=100,
                required=False,
                widget=forms.Select(choices=choices) if column.choices else forms.TextInput,
            )
        for cell in cells:
            self.fields[f"tick_{cell.pk}"] = forms.BooleanField(
                label=_("Complete {ref}").format(ref=cell.ref), required=False, initial=lacks_something(cell)
            )
            self.fields[f"pci_{cell.pk}"] = forms.CharField(
                label=_("PCIs of {ref}").format(ref=cell.ref), max_length=500, required=False
            )

    def shared(self) -> list[forms.BoundField]:
        return [self[name] for name in SHARED]

    def rows(self) -> Iterator[Row]:
        for cell in self.cells:
            values = completing.values_of(cell)
            stated = {name: values.get(name, "") for name in ("technology", "synchronised", "pci")}
            suggested = labelled(completing.suggestions(cell))
            yield Row(cell, self[f"tick_{cell.pk}"], self[f"pci_{cell.pk}"], labelled(stated), suggested)

    def clean(self) -> dict[str, Any]:
        data, context = self.cleaned_data, context_on(timezone.localdate())
        ticked = [cell for cell in self.cells if data.get(f"tick_{cell.pk}")]
        if not ticked:
            raise forms.ValidationError(_("Choose at least one cell."))
        completed: dict[int, Cell] = {}
        for cell in ticked:
            typed = {name: data.get(name) for name in SHARED} | {"pci": data.get(f"pci_{cell.pk}")}
            if data.get("suggestions") and not cell.is_completed:
                self._refuse_contradictions(cell, {name: data[name] for name in SHARED if data.get(name)})
            changes = completing.suggestions(cell) if data.get("suggestions") else {}
            changes |= {name: text for name, text in typed.items() if text}
            try:
                completed[cell.pk] = completing.with_values(cell, changes, context)
            except BadInput as bad:
                for problem in bad.problems:
                    column = BY_NAME.get(problem.column)
                    text = f"{column.heading}: {problem.message}" if column else problem.message
                    self.add_error(f"pci_{cell.pk}", str(text))
        return data | {"cells": completed}

    def _refuse_contradictions(self, cell: RequestedCell, for_all: dict[str, str]) -> None:
        if said := contradictions(cell.suggested, for_all):
            text = _("Its remarks say “{said}”. Untick the cell, or do not take over the suggestions.")
            self.add_error(f"pci_{cell.pk}", text.format(said="; ".join(said)))
