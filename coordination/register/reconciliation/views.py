from functools import partial
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.assessments.context import context_on
from coordination.formats.cell_table.results import CONTENT_TYPES
from coordination.formats.limits import content_of
from coordination.formats.problems import BadInput
from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import download
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.register.inputs.cell_files import CellFileField, refusal
from coordination.register.inputs.held_tables import AskingForm
from coordination.register.reconciliation import comparing
from coordination.register.reconciliation.file import TABLE, read_their_list, write_list

FINDINGS_SHOWN = 500
WARNINGS_SHOWN = 10


class TheirListForm(AskingForm):
    table_field = "file"
    table_kind = TABLE

    file = CellFileField(
        label=_("Their list"),
        help_text=_("The file from this page of their installation, or any cell table."),
    )


@allow(Role.VIEWER)
def export(request: SignedIn, form: str) -> HttpResponse:
    if form not in ("xlsx", "csv"):
        raise Http404
    party = request.user.party
    name = f"{party.code}-coordinated-{timezone.localdate()}.{form}"
    return download(write_list(party, form), name, CONTENT_TYPES[form])


@allow(Role.VIEWER)
def page(request: SignedIn) -> HttpResponse:
    party, today = request.user.party, timezone.localdate()
    form = TheirListForm(*posted(request), holder=party)
    context: dict[str, Any] = {"form": form, "neighbour": party.neighbour()}
    if form.is_valid():
        file = form.cleaned_data["file"]
        context["file_name"] = file.name
        with errors_to(form):
            try:
                reader = partial(read_their_list, party=party, context=context_on(today))
                theirs = form.read(file.name, content_of(file), reader)
            except BadInput as bad:
                return render(request, "register/compare.html", context | {"refusal": refusal(bad)})
            found = comparing.compare(party, theirs)
            if "workbook" in request.POST:
                return download(
                    comparing.as_workbook(found), f"comparison-{today}.xlsx", CONTENT_TYPES["xlsx"]
                )
            context |= {
                "form": TheirListForm(holder=party),
                "comparison": found,
                "findings": found.findings[:FINDINGS_SHOWN],
                "warnings": theirs.warnings[:WARNINGS_SHOWN],
            }
    return render(request, "register/compare.html", context)
