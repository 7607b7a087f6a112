"""A draft's own page, and what is done to a draft as a whole."""

from pathlib import PurePath
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, Max, Sum
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.assessments.downloads import CONTENT_TYPES, language_of
from coordination.drafts import editing, files, shared_warnings, uploads
from coordination.drafts.checking import todays_fingerprint
from coordination.drafts.counts import counts
from coordination.drafts.listing import Selection, details, export, marked
from coordination.drafts.models import Draft, Fate
from coordination.drafts.network import lines_with_faults
from coordination.drafts.views import actions
from coordination.drafts.views.common import acting, back_to, own_draft, page_of, selected
from coordination.pages.forms import errors_to, posted, refusal_as_message
from coordination.pages.responses import download, paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.register.models import HistoryEntry


@allow(Role.VIEWER)
def page(request: SignedIn, pk: int) -> HttpResponse:
    draft = own_draft(request, pk)
    if waiting := _progress(draft):
        return render(request, "drafts/checking.html", {"draft": draft, **waiting})
    lines = lines_with_faults(draft, timezone.now())
    selection = Selection(request.GET, draft)
    found = selection.apply(lines)
    shown = paged(request, found)
    shared, own = shared_warnings.split(details(list(shown)))
    as_read = files.as_read(draft)
    context = {
        "draft": draft,
        "form": selection,
        "page": shown,
        "details": own,
        "shared": shared,
        "files": as_read,
        "unread": any(each.unread for each in as_read),
        "incomplete": len(files.remarks_of(draft)),
        "editable": request.user.is_officer and not draft.submitted_at,
        "actions": actions.offered(draft, found),
        "held_back": draft.held_back.annotate(size=Count("cells")).order_by("pk"),
        **{mark: marked(draft, mark).count() for mark in ("warned", "altered", "proposed")},
        **counts(lines),
        **(_submitted(draft) if draft.submitted_at else _staleness(draft)),
    }
    return render(request, "drafts/draft.html", context)


def _submitted(draft: Draft) -> dict[str, Any]:
    carried = draft.cells.filter(fate=Fate.CARRIED).values("assessment")
    entries = HistoryEntry.objects.filter(assessment__in=carried).exclude(reference="")
    return {"references": list(entries.order_by("reference").values_list("reference", flat=True).distinct())}


def _staleness(draft: Draft) -> dict[str, Any]:
    try:
        return {"stale": draft.cells.exclude(fingerprint=todays_fingerprint(timezone.now())).exists()}
    except ValidationError as refusal:
        return {"trouble": " ".join(refusal.messages)}


def _progress(draft: Draft) -> dict[str, Any]:
    chunks = draft.chunks.aggregate(left=Sum("size"), error=Max("error"))
    if chunks["left"] is None:
        return {}
    return {"done": draft.queued - chunks["left"], "total": draft.queued, "error": chunks["error"]}


@allow(Role.VIEWER)
def progress(request: SignedIn, pk: int) -> HttpResponse:
    return JsonResponse(_progress(own_draft(request, pk)))


@allow(Role.VIEWER)
def results(request: SignedIn, pk: int, form: str) -> HttpResponse:
    draft = own_draft(request, pk)
    if form not in CONTENT_TYPES:
        raise Http404
    if draft.chunks.exists():
        return redirect(draft)
    with language_of(form):
        data = export(draft, selected(request, draft), form)
    return download(data, f"{PurePath(draft.name).stem}-results.{form}", CONTENT_TYPES[form])


@allow(Role.OFFICER)
@require_POST
def check_again(request: SignedIn, pk: int) -> HttpResponse:
    draft = own_draft(request, pk)
    with refusal_as_message(request):
        uploads.check_again(draft, **acting(request))
    return back_to(request, draft)


@allow(Role.OFFICER)
def delete(request: SignedIn, pk: int) -> HttpResponse:
    draft = own_draft(request, pk)
    form = forms.Form(*posted(request))
    if form.is_valid():
        with errors_to(form):
            editing.delete(draft)
            messages.success(request, _("The draft “%(name)s” was deleted.") % {"name": draft.name})
            return redirect("drafts:list")
    lead = _("Its cells and their results are deleted for good. The register is not touched.")
    words = {"title": _("Delete this draft?"), "lead": lead, "button": _("Delete the draft")}
    return render(request, "pages/form.html", page_of(request, draft, form, **words))
