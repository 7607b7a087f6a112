"""The Parties' addresses, and the log."""

from django.contrib import messages
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import form_page, paged
from coordination.parties import administrations, audit
from coordination.parties.access import SignedIn, allow
from coordination.parties.forms import ApprovalForm, LogFilter, PartyForm
from coordination.parties.models import LogEntry, Party, Role
from coordination.parties.visibility import readable, readable_or_404
from coordination.words import say


@allow(Role.ADMIN)
def parties(request: SignedIn) -> HttpResponse:
    ours = request.user.party
    return render(request, "parties/settings.html", {"parties": [ours, ours.neighbour()]})


@allow(Role.ADMIN)
def party(request: SignedIn, code: str) -> HttpResponse:
    party = readable_or_404(request.user, Party, pk=code)
    form = PartyForm(request.POST or None, initial=model_to_dict(party), hosted=party.hosted)
    if form.is_valid():
        with errors_to(form):
            administrations.change(party, **form.cleaned_data, by=request.user, now=timezone.now())
            messages.success(request, str(say("administration.saved", country=party)))
            return redirect("parties:settings")
    return form_page(
        request,
        (reverse("parties:settings"), _("Parties")),
        form=form,
        title=str(party),
        lead=party.administration,
        button=_("Save"),
    )


@allow(Role.ADMIN)
def approval(request: SignedIn) -> HttpResponse:
    form = ApprovalForm(*posted(request), initial={"required": request.user.party.approval_required})
    if form.is_valid():
        with errors_to(form):
            administrations.require_approval(
                form.cleaned_data["required"], by=request.user, now=timezone.now()
            )
            messages.success(request, _("The setting is saved."))
            return redirect("parties:approval")
    return render(request, "pages/form.html", {"form": form, "title": _("Approval"), "button": _("Save")})


@allow(Role.ADMIN)
def log(request: SignedIn) -> HttpResponse:
    entries = readable(request.user, LogEntry).select_related("user").order_by("-pk")
    form = LogFilter(request.GET)
    words = form.cleaned_data["q"].split()[:10] if form.is_valid() else []
    page = paged(request, audit.matching(entries, words) if words else entries)
    return render(request, "parties/log.html", {"form": form, "page": page})
