"""The Parties' addresses, and the log."""

from django.contrib import messages
from django.db.models import Q
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.pages.forms import errors_to
from coordination.pages.responses import form_page, paged
from coordination.parties import administrations
from coordination.parties.access import SignedIn, allow
from coordination.parties.forms import LogFilter, PartyForm
from coordination.parties.models import LogEntry, Party, Role


@allow(Role.ADMIN)
def parties(request: SignedIn) -> HttpResponse:
    ours = request.user.party
    return render(request, "parties/settings.html", {"parties": [ours, ours.neighbour()]})


@allow(Role.ADMIN)
def party(request: SignedIn, code: str) -> HttpResponse:
    party = get_object_or_404(Party, Q(pk=request.user.party_id) | Q(hosted=False), pk=code)
    form = PartyForm(request.POST or None, initial=model_to_dict(party), hosted=party.hosted)
    if form.is_valid():
        with errors_to(form):
            administrations.change(party, **form.cleaned_data, by=request.user, now=timezone.now())
            messages.success(request, _("The details of %(party)s are saved.") % {"party": party})
            return redirect("parties:settings")
    return form_page(
        request,
        (reverse("parties:settings"), _("Parties")),
        form=form,
        title=party.country,
        lead=party.administration,
        button=_("Save"),
    )


@allow(Role.ADMIN)
def log(request: SignedIn) -> HttpResponse:
    entries = LogEntry.objects.filter(Q(party=request.user.party) | Q(party=None))
    form = LogFilter(request.GET)
    for word in form.cleaned_data["q"].split()[:10] if form.is_valid() else []:
        entries = entries.filter(
            Q(text__icontains=word) | Q(user__username__icontains=word) | Q(user__name__icontains=word)
        )
    page = paged(request, entries.select_related("user").order_by("-pk"))
    return render(request, "parties/log.html", {"form": form, "page": page})
