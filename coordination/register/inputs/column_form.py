"""The form in which an officer says what a table's columns mean, and states what the table lacks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from coordination.formats import reader
from coordination.formats.cell_table.columns import choice_label
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table import IGNORE, Column, UnknownHeaders
from coordination.pages.forms import LongSelect

MOST_HEADERS = 900  # Django takes 1,000 fields in a form
_LONGEST = 200


@dataclass(frozen=True)
class TableKind:
    """What the form must know of a kind of table."""

    describe: Callable[..., UnknownHeaders]  # of a file's bytes, under `mapping` and `stated`
    meanings: Callable[[], Sequence[tuple[str, Sequence[tuple[str, str]]]]]  # in labelled groups
    statable: Sequence[Column]


CELLS = TableKind(reader.describe, reader.meanings, reader.STATABLE)


class ColumnsForm(forms.Form):
    """A valid one has the `mapping` and the `stated` values under which nothing is left to ask.

    A header that nobody was asked about is mapped to "", so that a later file can still raise a doubt.
    """

    def __init__(
        self,
        data: Mapping[str, Any] | None,
        *,
        table: bytes,
        kind: TableKind,
        mapping: Mapping[str, str] | None = None,
        stated: Mapping[str, str] | None = None,
    ) -> None:
        """`mapping` and `stated` are remembered answers, with which the form starts."""
        super().__init__(data)
        self.table, self.kind = table, kind
        self.described = kind.describe(table)
        if len(self.described.headers) > MOST_HEADERS:
            raise BadInput(_("The file has too many columns to ask about. Remove those that are not needed."))
        answered = kind.describe(table, mapping=mapping, stated=stated) if mapping else self.described
        self.missing = answered.missing
        meanings = kind.meanings()
        for index, header in enumerate(self.described.headers):
            question = str(answered.questions.get(header) or self.described.questions.get(header) or "")
            choices = [("", _("Choose…") if question else _("Not known")), (IGNORE, _("Ignore this column"))]
            self.fields[f"column_{index}"] = forms.CharField(
                label=header.replace("!", " › ", 1),  # "Sheet!Header"
                help_text=question,
                initial=answered.guesses.get(header, ""),
                required=bool(question),
                max_length=_LONGEST,
                widget=LongSelect(choices=[*choices, *meanings]),
                error_messages={"required": _("Say what this column holds, or that it is to be ignored.")},
            )
        for column in kind.statable:
            options = [("", _("Not stated")), *((choice, choice_label(choice)) for choice in column.choices)]
            self.fields[f"stated_{column.name}"] = forms.CharField(
                label=column.heading,
                initial=(stated or {}).get(column.name, ""),
                required=False,
                max_length=_LONGEST,
                widget=forms.Select(choices=options) if column.choices else None,
            )

    def rows(self) -> list[tuple[forms.BoundField, tuple[str, ...]]]:
        """Each header's field with its first values. Those that are asked about come first."""
        samples = enumerate(self.described.samples.values())
        rows = [(self[f"column_{index}"], values) for index, values in samples]
        return sorted(rows, key=lambda row: not row[0].field.required)

    def lacking_fields(self) -> list[forms.BoundField]:
        """The values without which the table cannot be read. They stand above its headers."""
        return [
            self[f"stated_{each.name}"] for each in self.kind.statable if each.name in self.described.missing
        ]

    def stated_fields(self) -> list[forms.BoundField]:
        others = (each for each in self.kind.statable if each.name not in self.described.missing)
        return [self[f"stated_{each.name}"] for each in others]

    def open_points(self) -> list[str]:
        """What the table lacks, as long as no answer has been given."""
        described = self.described
        lacks = (problem for problem in described.problems if problem.value not in described.questions)
        return [] if self.is_bound else [str(p.message) for p in lacks if p.column in self.missing]

    def clean(self) -> None:
        given, headers = self.cleaned_data, enumerate(self.described.headers)
        self.mapping = {header: given.get(f"column_{index}", "") for index, header in headers}
        names = (column.name for column in self.kind.statable)
        self.stated = {name: text for name in names if (text := given.get(f"stated_{name}"))}
        if self.errors:
            return
        try:
            problems = self.kind.describe(self.table, mapping=self.mapping, stated=self.stated).problems
        except BadInput as bad:
            problems = bad.problems
        for problem in problems:
            self.add_error(self._field_of(problem), str(problem.message))

    def _field_of(self, problem: Problem) -> str | None:
        if problem.column in self.stated:
            return f"stated_{problem.column}"
        if problem.value in self.mapping:
            return f"column_{self.described.headers.index(problem.value)}"
        return None
