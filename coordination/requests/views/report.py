"""The figures of a period, as a page and as a workbook."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.formats.table.spreadsheet import XLSX_TYPE, write_xlsx
from coordination.pages.forms import DateInput
from coordination.pages.responses import download
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.requests import report
from coordination.words import say


class PeriodForm(forms.Form):
    first = forms.DateField(label=_("Received from"), widget=DateInput)
    last = forms.DateField(label=_("Up to and including"), widget=DateInput)

    def clean(self) -> dict[str, Any]:
        if not self.errors and self.cleaned_data["last"] < self.cleaned_data["first"]:
            self.add_error("last", _("The period ends before it begins."))
        return self.cleaned_data


@allow(Role.VIEWER)
def period_report(request: SignedIn) -> HttpResponse:
    party, today = request.user.party, timezone.localdate()
    form = PeriodForm({"first": today.replace(month=1, day=1), "last": today} | request.GET.dict())
    groups = report.table(party, **form.cleaned_data) if form.is_valid() else {}
    directions = [str(say("report_page.from_party", party=each)) for each in (party, party.neighbour())]
    if groups and "xlsx" in request.GET:
        period = "{first} to {last}".format(**form.cleaned_data)
        heading = str(say("report_page.period", **form.cleaned_data))
        rows = [(group, *row) for group, rows in groups.items() for row in rows]
        workbook = write_xlsx([heading, str(_("Figure")), *directions], rows, str(_("Report")))
        return download(workbook, f"report {period}.xlsx", XLSX_TYPE)
    return render(request, "requests/report.html", {"form": form, "groups": groups, "directions": directions})
