from dataclasses import replace
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from coordination.arrangement.treaty import Treaty, ranges_text, signed
from coordination.mail import outbox
from coordination.pages.forms import errors_to, posted, refusal_as_message
from coordination.pages.responses import download, form_page, paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Party, Role
from coordination.parties.visibility import readable, readable_or_404
from coordination.revisions import notifying, services, terms
from coordination.revisions.forms import AnswerForm, CancellationForm, PciForm, ProposalForm
from coordination.revisions.preview import preview
from coordination.revisions.terms_form import TermsForm
from coordination.treaty import versions
from coordination.treaty.consent import speaks_for
from coordination.treaty.models import Proposal, ProposalEvent
from coordination.words import say

# Each answer's service, and its name when a Party gives it here and when it is recorded from a letter.
ANSWERS = {
    "consent": (services.consent, gettext_lazy("Consent"), "proposal_page.record_consent"),
    "decline": (services.decline, gettext_lazy("Decline"), "proposal_page.record_refusal"),
    "withdraw": (services.withdraw, gettext_lazy("Withdraw"), "proposal_page.record_withdrawal"),
}


@allow(Role.VIEWER)
def version(request: SignedIn, number: int | None = None) -> HttpResponse:
    today = timezone.localdate()
    current = versions.treaty_on(today)
    agreed = [versions.treaty_version(n) for n in range(versions.latest().version, signed().version - 1, -1)]
    treaty = next((each for each in agreed if each.version == (number or current.version)), None)
    if treaty is None:
        raise Http404
    lookup = PciForm(request.GET if "pci" in request.GET else None)
    context = {
        "treaty": treaty,
        "current": current,
        "versions": agreed,
        "signed": signed(),
        "cancellation": versions.cancellation(),
        "ended": _ended(today),
        "proposals": readable(request.user, Proposal).select_related("party").order_by("-pk"),
        "levels": [(row, [row.value(treaty, code) for code in treaty.parties]) for row in terms.level_rows()],
        "pci_sets": [
            (name, ranges_text(each.lte), ranges_text(each.nr), treaty.parties[each.party])
            for name, each in treaty.pci_sets.items()
        ],
        "lookup": lookup,
        "holders": terms.pci_holders(treaty, lookup.cleaned_data["pci"]) if lookup.is_valid() else None,
        "lines": terms.line_terms(treaty),
        "frame": terms.frame_terms(treaty),
        "periods": terms.period_terms(treaty),
    }
    return render(request, "revisions/version.html", context)


@allow(Role.OFFICER)
def revise(request: SignedIn, pk: int | None = None) -> HttpResponse:
    """The terms travel in the address, so that they can be tried and paged through before any is stored."""
    base, now = versions.latest(), timezone.now()
    start = readable_or_404(request.user, Proposal, pk=pk, base_version=base.version).treaty if pk else None
    typed = TermsForm(request.GET or None, base=base, start=start)
    if typed.is_valid():
        with errors_to(typed):
            services.check_revision(typed.treaty(), typed.cleaned_data["day"], timezone.localdate(now))
    waiting = Proposal.objects.filter(kind=Proposal.Kind.REVISION, state=Proposal.State.OPEN).first()
    if not typed.is_valid() or "edit" in request.GET:
        return render(request, "revisions/terms.html", {"form": typed, "base": base, "waiting": waiting})

    treaty, day = typed.treaty(), typed.cleaned_data["day"]
    form = ProposalForm(*posted(request), own=request.user.party)
    if form.is_valid():
        with errors_to(form):
            proposed = services.propose_revision(
                treaty=treaty, day=day, **form.arguments(), by=request.user, now=now
            )
            return redirect("revisions:proposal", proposed.pk)
    context = {"form": form, "day": day, "waiting": waiting}
    return _with_effects(request, "revisions/review.html", context, base, replace(treaty, in_force_from=day))


@allow(Role.ADMIN)
def cancel(request: SignedIn) -> HttpResponse:
    form = CancellationForm(*posted(request), own=request.user.party)
    if form.is_valid():
        by_notice = form.cleaned_data["kind"] == Proposal.Kind.NOTICE
        service = services.give_notice if by_notice else services.propose_cancellation
        with errors_to(form):
            day = form.cleaned_data["day"]
            entered = service(day=day, **form.arguments(), by=request.user, now=timezone.now())
            return redirect("revisions:proposal", entered.pk)
    lead = _(
        "After its last day no new request can be made. Running requests go on, and every record stays "
        "readable. A notice that is received today can end it on %s at the earliest (item 5.2)."
    )
    lead %= date_format(services.earliest_last_day(timezone.localdate()))
    title, back = _("Cancel the Arrangement"), reverse("revisions:current")
    return form_page(
        request,
        (back, _("Arrangement")),
        form=form,
        title=title,
        button=_("Enter the cancellation"),
        lead=lead,
    )


@allow(Role.VIEWER)
def proposal(request: SignedIn, pk: int) -> HttpResponse:
    proposal = readable_or_404(request.user, Proposal, pk=pk)
    today = timezone.localdate()
    possible = ["consent", "decline"] if proposal.state == Proposal.State.OPEN else []
    possible += ["withdraw"] if services.can_withdraw(proposal) else []
    may_act = request.user.is_officer and not _ended(today)
    speakers = {act: _speaker(proposal, act) for act in possible if may_act}
    dropped = proposal.state in (Proposal.State.DECLINED, Proposal.State.WITHDRAWN)
    events = list(proposal.events.select_related("party", "by__party", "paper").defer("paper__data"))
    context = {
        "proposal": proposal,
        "title": notifying.summary(proposal),
        "other": proposal.party.neighbour(),
        "today": today,
        "events": [(event, notifying.letter_of(event)) for event in events],
        "configured": outbox.configured(),
        "untold": events[-1].party.neighbour() if notifying.has_not_reached(events[-1]) else None,
        "answers": {
            act: _name(act, party) for act, party in speakers.items() if speaks_for(request.user, party)
        },
        "can_reuse": may_act and dropped and proposal.base_version == versions.latest().version,
    }
    if not proposal.base_version:
        return render(request, "revisions/proposal.html", context)
    base = versions.treaty_version(proposal.base_version)
    return _with_effects(request, "revisions/proposal.html", context, base, proposal.treaty)


@allow(Role.OFFICER)
def answer(request: SignedIn, pk: int, act: str) -> HttpResponse:
    proposal = readable_or_404(request.user, Proposal, pk=pk)
    party = _speaker(proposal, act)
    if not speaks_for(request.user, party):
        raise Http404
    form = AnswerForm(*posted(request), party=party)
    if form.is_valid():
        with errors_to(form):
            note, paper = form.cleaned_data["note"], form.cleaned_paper()
            ANSWERS[act][0](proposal, note=note, paper=paper, by=request.user, now=timezone.now())
            return redirect("revisions:proposal", proposal.pk)
    title, lead = _name(act, party), _("%s. This step cannot be undone.") % notifying.summary(proposal)
    return form_page(
        request,
        (reverse("revisions:proposal", args=[proposal.pk]), proposal.get_kind_display()),
        form=form,
        title=title,
        button=title,
        lead=lead,
    )


@allow(Role.OFFICER)
@require_POST
def send_letter(request: SignedIn, pk: int) -> HttpResponse:
    proposal = readable_or_404(request.user, Proposal, pk=pk)
    with refusal_as_message(request):
        return redirect(notifying.send_again(proposal, timezone.now()))
    return redirect("revisions:proposal", proposal.pk)


@allow(Role.VIEWER)
def paper(request: SignedIn, pk: int) -> HttpResponse:
    document = readable_or_404(request.user, ProposalEvent, pk=pk).paper
    if document is None:
        raise Http404
    return download(bytes(document.data), document.name)


def _ended(today: date) -> bool:
    return today > (versions.last_day() or today)


def _speaker(proposal: Proposal, act: str) -> Party:
    return proposal.party if act == "withdraw" else proposal.party.neighbour()


def _name(act: str, party: Party) -> str:
    _service, given, recorded = ANSWERS[act]
    return str(given if party.hosted else say(recorded, country=party))


def _with_effects(
    request: SignedIn, template: str, context: dict[str, Any], base: Treaty, revised: Treaty
) -> HttpResponse:
    """A page with what a revision changes, in the terms and in the reader's own register."""
    context |= {"base": base, "differences": terms.differences(base, revised)}
    try:
        found = preview(request.user.party, base, revised, max(revised.in_force_from, timezone.localdate()))
    except ValidationError as refusal:
        return render(request, template, context | {"preview_problem": refusal.messages[0]})
    response = render(request, template, context | {"preview": found, "page": paged(request, found.changed)})
    if "finish" in request.GET and not found.complete:
        response["Refresh"] = "1"
    return response
