from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.operators import arrangements, in_force
from coordination.operators.forms import ArrangementForm, ConsentForm, EndForm
from coordination.operators.models import Operator, OperatorArrangement, OperatorEvent
from coordination.pages.forms import errors_to, posted
from coordination.pages.panels import Panels
from coordination.pages.responses import download, form_page
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Party, Role
from coordination.parties.visibility import readable_or_404
from coordination.treaty.consent import speaks_for
from coordination.treaty.models import SignedPaper
from coordination.treaty.versions import treaty_on
from coordination.words import say


@allow(Role.VIEWER)
def arrangement(request: SignedIn, pk: int, panels: Panels) -> HttpResponse:
    arrangement = readable_or_404(request.user, in_force.arrangements(), pk=pk)
    today, own = timezone.localdate(), request.user.party
    given = {consent.party_id: consent.given_on for consent in arrangement.consents.all()}
    may_act = request.user.is_officer and not arrangement.is_over(today)
    treaty = treaty_on(today)
    context = {
        "arrangement": arrangement,
        "today": today,
        "why_not": in_force.obstacles(arrangement, today),
        "treaty": treaty,
        "own_levels": {
            each.line: each for each in treaty.levels if each.negotiable and own.code in each.parties
        },
        "shares": arrangement.participants.select_related("operator__party"),
        "document_name": SignedPaper.objects.values_list("name", flat=True).get(pk=arrangement.document_id),
        "consents": [
            (party, given.get(party.code), may_act and speaks_for(request.user, party))
            for party in Party.objects.order_by("code")
        ],
        "may_act": may_act,
        "may_correct": request.user.is_officer and not given,
        "panels": [panel(request, arrangement) for panel in panels],
        "events": arrangement.events.select_related("by__party", "paper").defer("paper__data"),
    }
    return render(request, "operators/arrangement.html", context)


@allow(Role.OFFICER)
def edit(request: SignedIn, pk: int | None = None) -> HttpResponse:
    old = readable_or_404(request.user, OperatorArrangement, pk=pk) if pk else None
    form = ArrangementForm(*posted(request), arrangement=old)
    if form.is_valid():
        terms, document, edition = form.terms(), form.cleaned_data["document"], form.cleaned_data["edition"]
        with errors_to(form):
            if old:
                return redirect(
                    arrangements.correct(
                        old, terms, document, edition=edition, by=request.user, now=timezone.now()
                    )
                )
            return redirect(arrangements.enter(terms, document, by=request.user, now=timezone.now()))
    context = {
        "form": form,
        "title": _("Correct the arrangement") if old else _("Enter an operators' arrangement"),
        "button": _("Save"),
        "back": old.get_absolute_url() if old else reverse("operators:list"),
        "back_label": old or _("Operators"),
        "treaty": treaty_on(timezone.localdate()),
        "lacking": Party.objects.exclude(code__in=Operator.objects.values("party")),
    }
    return render(request, "operators/edit.html", context)


@allow(Role.OFFICER)
def remove(request: SignedIn, pk: int) -> HttpResponse:
    arrangement = readable_or_404(request.user, OperatorArrangement, pk=pk)
    form = forms.Form(*posted(request))
    if form.is_valid():
        with errors_to(form):
            arrangements.remove(arrangement, by=request.user, now=timezone.now())
            return redirect("operators:list")
    lead = _("This is for an arrangement that was entered by mistake, and to which no Party has consented.")
    return form_page(
        request, arrangement, form=form, title=_("Remove the arrangement"), button=_("Remove"), lead=lead
    )


@allow(Role.OFFICER)
def consent(request: SignedIn, pk: int, code: str) -> HttpResponse:
    arrangement = readable_or_404(request.user, OperatorArrangement, pk=pk)
    party = next((each for each in Party.objects.all() if each.code == code), None)
    if party is None or not speaks_for(request.user, party):
        raise Http404
    # The link carries the edition that the officer has read.
    form = ConsentForm(*posted(request), initial={"edition": request.GET.get("edition", arrangement.edition)})
    if party.hosted:
        form.without_paper()
    if form.is_valid():
        with errors_to(form):
            edition, paper = form.cleaned_data["edition"], form.cleaned_paper()
            arrangements.consent(
                arrangement, party, edition=edition, paper=paper, by=request.user, now=timezone.now()
            )
            return redirect(arrangement)
    title = say("operator_page.consent" if party.hosted else "operator_page.record_consent", country=party)
    lead = _("Once a Party has consented, the arrangement's terms cannot be changed.")
    return form_page(request, arrangement, form=form, title=title, button=title, lead=lead)


@allow(Role.OFFICER)
def end(request: SignedIn, pk: int) -> HttpResponse:
    arrangement = readable_or_404(request.user, OperatorArrangement, pk=pk)
    form = EndForm(*posted(request), initial={"day": timezone.localdate()})
    if form.is_valid():
        with errors_to(form):
            arrangements.end(arrangement, **form.cleaned_data, by=request.user, now=timezone.now())
            return redirect(arrangement)
    lead = _(
        "For when the operators have ended it, or a Party refuses or withdraws its consent. "
        "The cells that rely on it are assessed again. This cannot be undone."
    )
    title = _("End the arrangement")
    return form_page(request, arrangement, form=form, title=title, button=title, lead=lead)


@allow(Role.VIEWER)
def document(request: SignedIn, pk: int) -> HttpResponse:
    signed = readable_or_404(request.user, OperatorArrangement, pk=pk).document
    return download(bytes(signed.data), signed.name)


@allow(Role.VIEWER)
def paper(request: SignedIn, pk: int) -> HttpResponse:
    attached = readable_or_404(request.user, OperatorEvent, pk=pk).paper
    if attached is None:
        raise Http404
    return download(bytes(attached.data), attached.name)
