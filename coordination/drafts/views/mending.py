"""The page that proposes what would mend a list."""

from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.drafts import background, mending
from coordination.drafts.checking import todays_fingerprint
from coordination.drafts.forms import EditionForm
from coordination.drafts.listing import Selection
from coordination.drafts.locking import require_checked, require_open
from coordination.drafts.mending import Acceptance, Mend, Need
from coordination.drafts.models import Draft, Fate
from coordination.drafts.network import lines_with_faults
from coordination.drafts.views.common import acting, own_draft
from coordination.pages.forms import refusal_as_message
from coordination.pages.responses import paged
from coordination.pages.selecting import with_query, without
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role

ACCEPTANCES = {
    "accept": Acceptance(pcis=True, levels=True),
    "accept_pcis": Acceptance(pcis=True, levels=False),
    "propose": Acceptance(pcis=False, levels=False),
}


class AcceptanceForm(EditionForm):
    """The button that was pressed fills one field: for every cell, or for the chosen changes."""

    every = forms.ChoiceField(choices=[(name, name) for name in ACCEPTANCES], required=False)
    chosen = forms.ChoiceField(choices=[(name, name) for name in ACCEPTANCES], required=False)


@allow(Role.OFFICER)
def mend(request: SignedIn, pk: int) -> HttpResponse:
    draft, now = own_draft(request, pk), timezone.now()
    back = with_query(draft.get_absolute_url(), without(request.GET, "page", "ticked"))
    with refusal_as_message(request):
        _require_fresh(draft)
        lines = lines_with_faults(draft, now)
        wanted = {line.pk for line in Selection(request.GET, draft).apply(lines)}
        needs = [need for need in mending.needs(draft, lines, now) if need.line.pk in wanted]
        page = paged(request, needs, background.priced_at_once())
        if request.method == "POST":
            with refusal_as_message(request):
                _decide(request, draft, needs, list(page))
                return redirect(back)
            return redirect(request.get_full_path())
        context = {
            "draft": draft,
            "back": back,
            "page": page,
            "mends": mending.priced(list(page), now),
            "pcis": sum(need.wrong_pci for need in needs),
            "both": sum(need.wrong_pci and need.line.over_a_level for need in needs),
            "blocked": any(need.line.fate == Fate.BLOCKED for need in needs),
            "levels": sum(need.line.over_a_level for need in needs),
        }
        return render(request, "drafts/mend.html", context)
    return redirect(back)


def _require_fresh(draft: Draft) -> None:
    require_open(draft)
    require_checked(draft)
    if draft.cells.exclude(fingerprint=todays_fingerprint(timezone.now())).exists():
        raise ValidationError(_("Check the cells again before you mend them."))


def _decide(request: SignedIn, draft: Draft, needs: list[Need], shown: list[Need]) -> None:
    form = AcceptanceForm(request.POST)
    if not (form.is_valid() and (name := form.cleaned_data["every"] or form.cleaned_data["chosen"])):
        raise Http404
    terms: dict[str, Any] = {"edition": form.cleaned_data["edition"], **acting(request)}
    if form.cleaned_data["every"]:
        mending.decide_all(draft, needs, ACCEPTANCES[name], **terms)
    else:
        mends = [_as_chosen(request, each) for each in mending.priced(shown, terms["now"])]
        if not any(each.need.pcis or each.options for each in mends):
            raise ValidationError(_("Choose at least one change."))
        mending.decide(draft, mends, ACCEPTANCES[name], **terms)
    done = {
        "accept": _("The changes were accepted. The operator’s own values are kept beside them."),
        "accept_pcis": _(
            "The PCIs were accepted. The other changes go to the operator in its findings letter."
        ),
        "propose": _("The changes go to the operator as proposals, in its findings letter."),
    }
    messages.success(request, done[name])


def _as_chosen(request: SignedIn, mend: Mend) -> Mend:
    need, key = mend.need, mend.row.pk
    pcis = need.pcis if str(key) in request.POST.getlist("pcis") else None
    options = [each for each in mend.options if each.advice.kind == request.POST.get(f"level_{key}")]
    return Mend(replace(need, pcis=pcis), mend.row, options)
