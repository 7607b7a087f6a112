"""Deciding a request to us: its effects and suggested answers, and asking our operators."""

import hashlib
from collections import Counter

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.mail import outbox
from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable, readable_or_404
from coordination.requests import approvals
from coordination.requests.decisions import Decision
from coordination.requests.models import Consultation, Request
from coordination.requests.review import background, consulting, nearby
from coordination.requests.review.forms import ConsultForm
from coordination.requests.review.reviews import Reviews
from coordination.requests.views import maps


def _get_request(request: SignedIn, reference: str) -> Request:
    return readable_or_404(request.user, Request, reference=reference, recipient=request.user.party)


def _reviews(request: SignedIn, case: Request) -> Reviews | None:
    try:
        return background.at_hand(case, timezone.now())
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return None


@allow(Role.VIEWER)
def page(request: SignedIn, reference: str) -> HttpResponse:
    case = _get_request(request, reference)
    reviews = _reviews(request, case)
    if reviews is None or reviews.missing:
        progress = background.progress(reviews) if reviews else None
        return render(request, "requests/reviewing.html", {"case": case, "progress": progress})
    rows = reviews.rows()
    one = [row for row in rows if str(row.cell.pk) == request.GET.get("cell")]
    affected = [own for row in rows if row.review.effects for own in row.review.effects.affected]
    consultations = readable(request.user, Consultation).filter(request=case)
    context = {
        "case": case,
        "page": paged(request, one or rows),
        "one": bool(one),
        "features": maps.to_decide_on(case, one or rows, request.user),
        "suggested": Counter(row.review.suggestion.outcome for row in rows if row.is_open),
        "open": sum(row.is_open for row in rows),
        "unchecked": sum(row.is_open and not row.review.effects for row in rows),
        "to_read": [row.cell for row in rows if row.is_open and row.review.suggestion.needs_reading],
        "knows_our_cells": nearby.in_service(case.recipient).exists(),
        "approval": readable(request.user, approvals.open_for(case)).first(),
        "affected": len({own.key for own in affected}),
        "colliding": len({own.key for own in affected if own.colliding_pcis}),
        "concerned": consulting.concerned(case, rows),
        "consultations": consultations.select_related("letter").prefetch_related("answers"),
        "today": timezone.localdate(),
    }
    return render(request, "requests/review.html", context)


@allow(Role.VIEWER)
def progress(request: SignedIn, reference: str) -> HttpResponse:
    reviews = _reviews(request, _get_request(request, reference))
    return JsonResponse(background.progress(reviews) if reviews else {})


def accepted(request: SignedIn, case: Request) -> dict[int, Decision]:
    """The suggestions that `?accept=` names, to fill in the answer's form.

    Each is `all`, a cell's key, or a key and the number of one of its remedies, as in `7.2`.
    """
    names = set(request.GET.getlist("accept"))
    reviews = _reviews(request, case) if names else None
    if reviews is None:
        return {}
    if reviews.missing:
        messages.warning(request, _("Some suggestions are being worked out again, and are not filled in."))
    decisions = {}
    for row in (row for row in reviews.rows() if row.is_open):
        key, suggestion = row.cell.pk, row.review.suggestion
        remedy = next((at for at in range(len(suggestion.remedies)) if f"{key}.{at}" in names), 0)
        if remedy or names & {"all", str(key)}:
            decisions[key] = suggestion.decision(remedy)
    return decisions


@allow(Role.OFFICER)
def consult(request: SignedIn, reference: str) -> HttpResponse:
    case, now = _get_request(request, reference), timezone.now()
    back, today = reverse("requests:review", args=[case.reference]), timezone.localdate(now)
    reviews = _reviews(request, case)
    if reviews is None or reviews.missing:
        return redirect(back)
    concerned = consulting.concerned(case, reviews.rows())
    initial = {"answer_by": consulting.usual_date(case, today)}
    form = ConsultForm(case, concerned, *posted(request), initial=initial)
    context = {"case": case, "form": form, "back": back, "by_hand": not outbox.configured()}
    if form.is_valid():
        asked, addresses = form.cleaned_data["asked"], form.cleaned_data["addresses"]
        terms = {name: form.cleaned_data[name] for name in ("answer_by", "note")}
        with errors_to(form):
            letters = [
                (addresses[each.name], consulting.compose(case, each, today=today, **terms)) for each in asked
            ]
            digest = hashlib.sha256(repr(letters).encode()).hexdigest()
            if "send" in request.POST and request.POST.get("previewed") == digest:
                seen = form.cleaned_data["seen"]
                consulting.ask(case, asked, addresses, **terms, by=request.user, now=now, seen=seen)
                return redirect(f"{back}#views")
            context |= {"letters": letters, "digest": digest, "changed": "send" in request.POST}
    return render(request, "requests/consult.html", context)
