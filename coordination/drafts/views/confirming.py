"""What an officer says about many rows at once: that they have moved, or that they meet their conditions."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.drafts import editing
from coordination.drafts.forms import EditionForm
from coordination.drafts.lines import Line
from coordination.drafts.listing import details
from coordination.drafts.models import Draft
from coordination.drafts.views.common import acting, back_to, own_draft, page_of, selected
from coordination.pages.forms import errors_to
from coordination.pages.responses import paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role


class RowsForm(EditionForm):
    """Gives the refs of the ticked rows, or of all of them."""

    every = forms.BooleanField(required=False)
    rows = forms.TypedMultipleChoiceField(coerce=int, required=False)

    def __init__(self, *args: Any, lines: list[Line], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lines = lines
        self.fields["rows"].choices = [(line.pk, line.ref) for line in lines]  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        ticked = set(given.get("rows", ()))
        given["refs"] = [line.ref for line in self.lines if given.get("every") or line.pk in ticked]
        if not given["refs"]:
            raise forms.ValidationError(_("Tick at least one cell."))
        return given


@allow(Role.OFFICER)
def clashes(request: SignedIn, pk: int) -> HttpResponse:
    draft = own_draft(request, pk)
    lines = [line for line in selected(request, draft) if line.clashes]
    return _ask(request, draft, lines, editing.say_moved, "drafts/clashes.html")


@allow(Role.OFFICER)
def conditions(request: SignedIn, pk: int) -> HttpResponse:
    draft = own_draft(request, pk)
    lines = [line for line in selected(request, draft) if line.awaits_word]
    return _ask(request, draft, lines, editing.confirm_conditions, "drafts/conditions.html")


def _ask(
    request: SignedIn, draft: Draft, lines: list[Line], say: Callable[..., None], template: str
) -> HttpResponse:
    if not lines:
        return back_to(request, draft)
    form = RowsForm(request.POST or None, lines=lines, initial={"edition": draft.edition})
    if form.is_valid():
        with errors_to(form):
            refs = form.cleaned_data["refs"]
            say(draft, refs, edition=form.cleaned_data["edition"], **acting(request))
            done = ngettext(
                "Your word on one cell is noted.", "Your word on {count} cells is noted.", len(refs)
            )
            return back_to(request, draft, done.format(count=len(refs)))
    page = paged(request, lines, 100)
    ticked = set(getattr(form, "cleaned_data", {}).get("rows", ()))
    return render(
        request,
        template,
        page_of(request, draft, form, page=page, details=details(list(page)), ticked=ticked),
    )
