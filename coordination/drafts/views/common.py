from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from coordination.drafts.lines import Line
from coordination.drafts.listing import Selection
from coordination.drafts.models import Draft
from coordination.drafts.network import lines_with_faults
from coordination.pages.selecting import with_query, without
from coordination.parties.access import SignedIn
from coordination.parties.visibility import readable_or_404


def own_draft(request: SignedIn, pk: int) -> Draft:
    return readable_or_404(request.user, Draft, pk=pk)


def acting(request: SignedIn) -> dict[str, Any]:
    return {"by": request.user, "now": timezone.now()}


def draft_url(request: SignedIn, draft: Draft) -> str:
    """The draft's page, with the filters and the page number from which the officer came."""
    return with_query(draft.get_absolute_url(), without(request.GET, "ticked"))


def selected(request: SignedIn, draft: Draft) -> list[Line]:
    """The lines that the filters and the ticks in the address leave."""
    return Selection(request.GET, draft).apply(lines_with_faults(draft, timezone.now()))


def back_to(request: SignedIn, draft: Draft, done: str = "") -> HttpResponse:
    if done:
        messages.success(request, done)
    return redirect(draft_url(request, draft))


def page_of(request: SignedIn, draft: Draft, form: forms.BaseForm, **more: object) -> dict[str, object]:
    """The context of a form's page. An officer who has been told of another's change may then go on."""
    if form.is_bound and "edition" in form.fields and form.non_field_errors():
        form.data = {**request.POST.dict(), "edition": draft.edition}
    return {"draft": draft, "form": form, "back": draft_url(request, draft), "back_label": draft.name, **more}
