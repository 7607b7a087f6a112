"""Uploading a file into a draft, mapping its columns, and downloading the original or the template."""

from contextlib import suppress
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.drafts import files, mappings, uploads
from coordination.drafts.forms import MappingForm, ReuploadForm, UploadForm
from coordination.drafts.mappings import Answers
from coordination.drafts.models import Draft, Upload
from coordination.drafts.views.common import acting, own_draft, page_of
from coordination.formats.cell_table.results import CONTENT_TYPES
from coordination.formats.cell_table.template import csv_template, xlsx_template
from coordination.formats.limits import content_of
from coordination.formats.problems import BadInput
from coordination.formats.reader import UnknownHeaders
from coordination.formats.text import one_line
from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import download
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404
from coordination.register.inputs.cell_files import refusal
from coordination.register.inputs.column_form import CELLS


@allow(Role.OFFICER)
def upload(request: SignedIn, pk: int) -> HttpResponse:
    draft = own_draft(request, pk)
    form = ReuploadForm(*posted(request), party=draft.party)
    context = page_of(request, draft, form, title=_("Upload a corrected file"), button=_("Upload and check"))
    if form.is_valid() and (taken := take_upload(request, form, draft, context)):
        return taken
    return render(request, "drafts/upload.html", context)


def take_upload(
    request: SignedIn, form: UploadForm, draft: Draft | None, context: dict[str, Any]
) -> HttpResponse | None:
    """Leads on to the draft or to the mapping of its columns, or else puts the refusal in the context."""
    given, now = form.cleaned_data, timezone.now()
    file = Upload(
        party=request.user.party,
        draft=draft,
        name=one_line(given["file"].name),
        data=content_of(given["file"]),
        own_only=given["own_only"],
        keep_others=given.get("keep_others", False),
        uploaded_at=now,
    )
    with errors_to(form):
        try:
            if not given["choose_columns"]:
                with suppress(UnknownHeaders):
                    return redirect(uploads.take(file, **acting(request)))
            MappingForm(None, table=bytes(file.data), kind=CELLS)  # refuses what cannot be asked about
            uploads.hold(file)
            return redirect("drafts:columns", file.pk)
        except BadInput as bad:
            context |= {"refusal": refusal(bad), "file_name": file.name}
    return None


@allow(Role.OFFICER)
def columns(request: SignedIn, pk: int) -> HttpResponse:
    file = readable_or_404(request.user, Upload, pk=pk)
    data = bytes(file.data)
    remembered = mappings.made_for(file.party, data)
    so_far = files.answers_for(file)
    only = remembered[0] if len(remembered) == 1 and not so_far else None
    chosen = next((each for each in remembered if str(each.pk) == request.GET.get("remembered")), only)
    mapping, stated = Answers(chosen.columns, chosen.stated) if chosen else so_far or Answers()
    form = MappingForm(request.POST or None, table=data, kind=CELLS, mapping=mapping, stated=stated)
    form.initial["operator"] = chosen.operator if chosen else ""
    context = {"form": form, "file": file, "file_name": file.name, "remembered": remembered, "chosen": chosen}
    if form.is_valid():
        # Remembered even if a row is refused, to serve the corrected file.
        mappings.remember(
            file.party, form.cleaned_data["operator"], form.mapping, form.stated, timezone.now()
        )
        with errors_to(form):
            try:
                return redirect(uploads.take_mapped(file, form.mapping, form.stated, **acting(request)))
            except BadInput as bad:
                context["refusal"] = refusal(bad)
    return render(request, "drafts/columns.html", context)


@allow(Role.VIEWER)
def original(request: SignedIn, pk: int, file: int) -> HttpResponse:
    kept = get_object_or_404(own_draft(request, pk).files, pk=file)
    return download(bytes(kept.data), kept.name)


@allow(Role.OFFICER)
@require_POST
def read_again(request: SignedIn, pk: int, file: int) -> HttpResponse:
    draft = own_draft(request, pk)
    kept = get_object_or_404(draft.files.exclude(account={}), pk=file)  # only a table has columns
    again = Upload(party=draft.party, draft=draft, name=kept.name, data=kept.data, uploaded_at=timezone.now())
    again.keep_others = again.own_only = True
    uploads.hold(again)
    return redirect("drafts:columns", again.pk)


@allow(Role.VIEWER)
def template(request: SignedIn, form: str) -> HttpResponse:
    writers = {"xlsx": xlsx_template, "csv": csv_template}
    if form not in writers:
        raise Http404
    return download(writers[form](), f"cells.{form}", CONTENT_TYPES[form])
