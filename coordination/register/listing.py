"""The register's search, and its cells as JSON and as files. The pages and the API share them."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.conditions import Conditions, Limits
from coordination.arrangement.treaty import signed
from coordination.assessments import downloads
from coordination.formats.cell_table.results import Result, parameters, result_json
from coordination.operators.contacts import is_called
from coordination.operators.models import Operator
from coordination.pages.forms import NumberField
from coordination.pages.selecting import ticked
from coordination.parties.models import Party
from coordination.register.conditions import conditions_met, unmet, unmet_among
from coordination.register.models import COORDINATED, RegisteredCell, Standing, searchable

Cells = QuerySet[RegisteredCell]

_ORDERS = {"site": ("site", "ref"), "operator": ("operator", "ref"), "latest": ("-since", "-pk")}
_OWN_COLUMNS = {
    "standing": _("Standing"),
    "since": _("Since"),
    "request_reference": _("Request"),
    "note": _("Note"),
    "conditions_met": _("Conditions met"),
    "conditions_not_met": _("Conditions not met"),
    "coordinated_on": _("Coordinated on"),
    "agreed_in": _("Agreed in request"),
    "agreed_border_dbuv_m": _("Agreed field at the border, dB(µV/m)"),
    "agreed_inner_dbuv_m": _("Agreed field at the inner line, dB(µV/m)"),
}


def register_of(party: Party) -> Cells:
    return RegisteredCell.objects.filter(party=party).order_by("country", "ref")


def with_results(cells: Cells) -> Cells:
    """Loads all that `cell_json` needs, in a fixed number of queries."""
    return cells.prefetch_related("assessment", "agreed__assessment")


class DecimalFilter(filters.Filter):
    field_class = NumberField


class CellFilter(filters.FilterSet):
    q = filters.CharFilter(label=_("Ref, site, operator or request"), method="search", max_length=200)
    country = filters.ChoiceFilter(
        label=_("Country"),
        choices=[(code, _(party.country)) for code, party in signed().parties.items()],
        empty_label=_("Both"),
    )
    standing = filters.ChoiceFilter(
        label=_("Standing"),
        choices=[
            ("coordinated", _("Coordinated, in any way")),
            *Standing.choices,
            ("unmet", _("Conditions not met")),
        ],
        method="stands",
        empty_label=_("All"),
    )
    operator = filters.ModelChoiceFilter(
        label=_("Operator"), queryset=Operator.objects.all(), empty_label=_("Any"), method="of_operator"
    )
    mhz = DecimalFilter(label=_("Uses MHz"), method="uses_frequency", min_value=0, max_value=99_999)
    pci = filters.NumberFilter(
        label=_("PCI"), method="uses_pci", min_value=0, max_value=9999, decimal_places=0
    )
    sort = filters.ChoiceFilter(
        label=_("Order"),
        choices=[("site", _("Site")), ("operator", _("Operator")), ("latest", _("Latest first"))],
        method="order",
        empty_label=_("Ref"),
    )

    def search(self, cells: Cells, name: str, text: str) -> Cells:
        for word in searchable(*text.split()).split():
            cells = cells.filter(search_text__contains=word)
        return cells

    def of_operator(self, cells: Cells, name: str, operator: Operator) -> Cells:
        cells = cells.filter(country=operator.party_id)
        stated = cells.values_list("operator", flat=True).order_by().distinct()
        return cells.filter(operator__in=[each for each in stated if is_called(operator, each)])

    def stands(self, cells: Cells, name: str, standing: str) -> Cells:
        if standing == "unmet":
            return cells.filter(pk__in=list(unmet_among(cells, timezone.localdate())))
        return cells.filter(standing__in=COORDINATED if standing == "coordinated" else [standing])

    def uses_frequency(self, cells: Cells, name: str, mhz: float) -> Cells:
        return cells.filter(low_mhz__lte=mhz, high_mhz__gte=mhz)

    def uses_pci(self, cells: Cells, name: str, pci: Decimal) -> Cells:
        return cells.filter(pcis__contains=f" {int(pci)} ")

    def order(self, cells: Cells, name: str, order: str) -> Cells:
        return cells.order_by(*_ORDERS[order])


def selected(party: Party, query: QueryDict) -> Cells:
    """The cells that the filters and the ticks of an address leave."""
    cells, keys = CellFilter(query, register_of(party)).qs, ticked(query)
    return cells if keys is None else cells.filter(pk__in=keys)


def cell_json(cell: RegisteredCell) -> dict[str, Any]:
    """Dates and times are left as objects, for the caller's encoder."""
    stored, agreed = cell.assessment, cell.agreed
    return {
        "country": cell.country,
        "ref": cell.ref,
        "given_ref": cell.given_ref,
        "standing": cell.standing,
        "since": timezone.localtime(cell.since) if cell.since else None,
        "reference": cell.reference or None,
        "note": str(cell.note),
        "limits": cell.limits,
        "conditions_met": conditions_met(cell, timezone.localdate()),
        "parameters": parameters(stored.cell),
        "assessment": result_json(stored.cell, stored.assessment),
        "agreed": agreed
        and {
            "standing": agreed.standing,
            "since": timezone.localtime(agreed.at),
            "reference": agreed.reference,
            "note": str(agreed.note),
            "limits": agreed.limits,
            "parameters": parameters(agreed.assessment.cell),
            "assessment": result_json(agreed.assessment.cell, agreed.assessment.assessment),
        },
    }


def export(cells: Cells, form: str) -> bytes:
    with downloads.language_of(form):
        return downloads.write(form, _results(cells), _OWN_COLUMNS, _("Register"))


def _results(cells: Cells) -> Iterator[Result]:
    today = timezone.localdate()
    for cell in with_results(cells).iterator(chunk_size=500):
        values: list[object] = [Standing(cell.standing), _day(cell.since), cell.reference]
        values.append(Conditions(str(cell.note), Limits.from_json(cell.limits)).wording)
        values += [conditions_met(cell, today), " ".join(unmet(cell, today))]
        if agreed := cell.agreed:
            result = agreed.assessment.assessment
            values += [_day(agreed.at), agreed.reference]
            values += [round(line.worst.field_dbuv_m, 2) for line in (result.border, result.inner)]
        own = dict.fromkeys(_OWN_COLUMNS) | dict(zip(_OWN_COLUMNS, values, strict=False))
        yield cell.assessment.cell, cell.assessment.assessment, own


def _day(moment: datetime | None) -> date | None:
    return timezone.localdate(moment) if moment else None
