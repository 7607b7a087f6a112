from collections.abc import Iterable
from functools import partial
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.check import Context
from coordination.arrangement.measurement import Reading
from coordination.cases.filters import DirectionFilter
from coordination.cases.forms import CaseForm, text_area
from coordination.formats.appendix10 import report as appendix10
from coordination.formats.appendix10.exchange import EMISSION_COLUMNS, MAX_REFERENCE, parse_emission
from coordination.formats.problems import Problem
from coordination.formats.readings import reader as readings
from coordination.formats.table import Column
from coordination.formats.text import one_line
from coordination.interference.models import Complaint, Stage, Subject
from coordination.interference.steps import Step
from coordination.pages.forms import DateInput, DocumentField, errors_to
from coordination.parties.models import Party
from coordination.register.inputs.column_form import TableKind
from coordination.register.inputs.held_tables import AskingForm
from coordination.register.models import RegisteredCell
from coordination.treaty.versions import treaty_on
from coordination.words import Statement, in_english

_ASKED_FIRST = ("nature", "action")
_TABLE_HELP = _(
    "CSV or a workbook with latitude, longitude, height_m and field_dbuv_m, and optionally measured_at "
    "and bandwidth_mhz."
)


def _fields(columns: Iterable[Column]) -> dict[str, forms.Field]:
    """Not `required`: the table's own rules say what is missing, with all else that is wrong."""
    return {
        column.name: forms.CharField(
            label=column.heading + (" *" if column.required else ""),
            help_text=column.hint,
            required=False,
            max_length=200,
        )
        for column in columns
    }


class SeenForm(CaseForm):
    """For a draft as for a case."""

    def __init__(self, subject: Subject, *args: Any, **kwargs: Any) -> None:
        super().__init__(subject, *args, **kwargs)  # type: ignore[arg-type]


class ReadingForm(forms.Form):
    reading: Reading

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(_fields(readings.COLUMNS))

    def clean(self) -> None:
        with errors_to(self):
            texts = {name: one_line(text) for name, text in self.cleaned_data.items()}
            self.reading = readings.parse_reading(texts, Context())


class TableForm(AskingForm):
    """A valid one has the table's `readings`, its `warnings` and an example of each of its `conversions`."""

    table_field = "table"
    table_kind = TableKind(readings.describe, readings.meanings, readings.STATABLE)

    table = DocumentField(label=_("Table of readings"), help_text=_TABLE_HELP)
    readings: list[Reading] = []
    warnings: list[Problem] = []
    conversions: tuple[Statement, ...] = ()

    def clean(self) -> None:
        super().clean()
        if table := self.cleaned_data.get("table"):
            with errors_to(self):
                found = self.read(table.name, table.data, partial(readings.read_readings, context=Context()))
                self.readings, self.warnings, account = found
                self.conversions = account.conversions


class UploadForm(TableForm):
    replace = forms.BooleanField(label=_("Replace the readings that are there"), required=False)


class RemoveForm(SeenForm):
    number = forms.IntegerField()


class ParticularsForm(forms.Form):
    """The signal, our affected cell, and the items of Appendix 10. A valid one has `emission` and `stated`.

    `party` is the complainant if it is ours. `report` supplies what an empty item would be filled with.
    """

    template_name = "interference/particulars_fields.html"

    victim = forms.CharField(
        label=_("Our cell that suffers"),
        help_text=_("Its ref in the register, from which the report describes it."),
        required=False,
        max_length=100,
    )

    def __init__(
        self, *args: Any, party: Party | None, report: appendix10.Report | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.party = party
        if not party:
            del self.fields["victim"]
        self.fields.update(_fields(EMISSION_COLUMNS))
        for key, item in appendix10.ITEMS.items():
            with in_english():
                known = item.known(report) if report else ""
            quoted = format_html('<span lang="en">{}</span>', known)
            self.fields[key] = forms.CharField(
                label=_(item.label) if key in _ASKED_FIRST else f"{item.letter}) {_(item.label)}",
                help_text=format_html(str(_("Left empty, it reads: {text}")), text=quoted) if known else "",
                required=False,
                max_length=appendix10.MAX_ITEM_LENGTH,
                widget=forms.Textarea({"rows": 3}) if key in _ASKED_FIRST else forms.TextInput,
            )

    def clean_victim(self) -> RegisteredCell | None:
        if not (self.party and (ref := self.cleaned_data["victim"])):
            return None
        ours = RegisteredCell.objects.filter(party=self.party, country=self.party.code)
        if cell := ours.filter(ref=ref).first() or ours.filter(ref__iexact=ref).first():
            return cell
        raise forms.ValidationError(
            _("Our register has no such cell. Leave it empty, and describe it below.")
        )

    def clean(self) -> None:
        super().clean()
        values = self.cleaned_data
        self.stated = {key: values[key] for key in appendix10.ITEMS if values.get(key)}
        with errors_to(self):
            texts = {column.name: one_line(values.get(column.name, "")) for column in EMISSION_COLUMNS}
            self.emission = parse_emission(texts, treaty_on(timezone.localdate()))

    def _named(self, *names: str) -> list[forms.BoundField]:
        return [self[name] for name in names if name in self.fields]

    def short_fields(self) -> list[forms.BoundField]:
        signal = (column.name for column in EMISSION_COLUMNS)
        return self._named("received_on", "their_reference", *signal, "victim")

    def long_fields(self) -> list[forms.BoundField]:
        return self._named(*_ASKED_FIRST, "table", "document")

    def item_groups(self) -> list[tuple[Any, list[forms.BoundField]]]:
        return [
            (_(title), [self[item.key] for item in items if item.key not in _ASKED_FIRST])
            for title, items in appendix10.GROUPS.items()
        ]

    def has_other_items(self) -> bool:
        return any(field.value() for _title, fields in self.item_groups() for field in fields)


class EditForm(SeenForm, ParticularsForm):
    pass


class StartForm(ParticularsForm, TableForm):
    table = DocumentField(label=_("Table of readings (optional)"), help_text=_TABLE_HELP, required=False)


class EnterForm(StartForm):
    received_on = forms.DateField(label=_("Received on"), widget=DateInput)
    their_reference = forms.CharField(label=_("Their reference"), required=False, max_length=MAX_REFERENCE)
    document = DocumentField(label=_("Their letter (optional)"), required=False)

    def clean_their_reference(self) -> str:
        return one_line(self.cleaned_data["their_reference"])


class SendForm(SeenForm):
    note = text_area(_("Your own words in the letter (optional)"), required=False)


class TakeForm(CaseForm):
    def __init__(self, case: Complaint, step: Step, *args: Any, **kwargs: Any) -> None:
        super().__init__(case, *args, **kwargs)
        self.fields["text"] = text_area(step.asks, required=step.needs_text)


class RecordForm(TakeForm):
    received_on = forms.DateField(label=_("Received on"), widget=DateInput)
    document = DocumentField(label=_("Their letter (optional)"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.order_fields(["received_on", "text"])


class ComplaintFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Reference"), method="search")
    direction = DirectionFilter()
    stage = django_filters.ChoiceFilter(label=_("Stage"), choices=Stage.choices, empty_label=_("Any"))

    def search(self, cases: QuerySet[Complaint], _name: str, text: str) -> QuerySet[Complaint]:
        return cases.filter(Q(reference__icontains=text) | Q(their_reference__icontains=text))
