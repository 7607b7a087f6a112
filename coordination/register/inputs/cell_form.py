"""The form in which one cell is typed or corrected."""

from itertools import groupby
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.cell import Cell
from coordination.assessments import antennas
from coordination.assessments.context import context_on
from coordination.formats.cell_table.cells import COLUMNS, cell_values, parse_cell
from coordination.formats.cell_table.columns import choice_label
from coordination.formats.exchange import Entry
from coordination.formats.problems import BadInput
from coordination.formats.table import Column
from coordination.parties.models import Party
from coordination.radio.pattern import Pattern

_COLUMNS = [column for column in COLUMNS if column.name != "country"]


class CellForm(forms.Form):
    """A field for each column of the cell table, under the same rules. `{{ form }}` shows them in groups.

    `party` owns the antenna library. The cell must stand in `country`, by default that Party's.
    `cell` gives the values to start from. A valid form has its result in `entry` and `cell`.
    Fields that a subclass declares follow the groups.
    """

    template_name = "register/cell_form.html"
    entry: Entry
    cell: Cell

    def __init__(
        self,
        *args: Any,
        party: Party,
        country: str = "",
        cell: Cell | None = None,
        fixed_ref: bool = False,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.party = party
        self.country = country or (cell.country if cell else party.code)
        self.own_pattern = cell.pattern if cell else None
        self.initial = {**(cell_values(cell) if cell else {}), **self.initial}
        self.fields.update({column.name: self._field(column) for column in _COLUMNS})
        self.fields["ref"].disabled = fixed_ref
        self.fields["ref"].help_text = _("Up to 20 characters.")
        self.fields["pattern"].help_text = _(
            "From the antenna library. It takes the place of the beamwidths."
        )

    def _field(self, column: Column) -> forms.Field:
        choices = list(column.choices)
        if column.name == "pattern":
            choices = [*([self.own_pattern.name] if self.own_pattern else []), *antennas.names(self.party)]
        widget: forms.Widget = forms.TextInput({"autocomplete": "off"})
        if choices or column.name == "pattern":
            widget = forms.Select(
                choices=[(choice, choice_label(choice) or "–") for choice in dict.fromkeys(["", *choices])]
            )
        label = f"{column.heading} *" if column.required else column.heading
        # Not `required`: the table's own rules say what is missing, together with all else that is wrong.
        return forms.CharField(label=label, help_text=column.hint, required=False, widget=widget)

    def sections(self) -> list[tuple[str, list[forms.BoundField]]]:
        groups = groupby(_COLUMNS, key=lambda column: column.section)
        return [(_(title), [self[column.name] for column in columns]) for title, columns in groups]

    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name in self.base_fields]

    def clean(self) -> dict[str, Any]:
        values = {column.name: self.cleaned_data.get(column.name, "") for column in _COLUMNS}
        context = context_on(timezone.localdate())
        try:
            self.entry = parse_cell(
                values | {"country": self.country}, context=context, patterns=self._pattern
            )
        except BadInput as bad:
            for problem in bad.problems:
                name = "latitude" if problem.column == "country" else problem.column
                self.add_error(name if name in self.fields else None, str(problem.message))
        else:
            assert self.entry.cell
            self.cell = self.entry.cell
        return self.cleaned_data

    def _pattern(self, name: str) -> Pattern:
        """A cell keeps the pattern that it came with, whatever the library holds under that name."""
        if self.own_pattern and name == self.own_pattern.name:
            return self.own_pattern
        return antennas.resolver(self.party)(name)
