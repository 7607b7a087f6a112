"""Previewing a draft's request and sending it. A large draft is sent in the background."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases.views.sending import announce_sent
from coordination.drafts import uploads
from coordination.drafts.checking import todays_fingerprint
from coordination.drafts.files import as_read
from coordination.drafts.models import Draft
from coordination.mail import outbox
from coordination.pages.forms import errors_to
from coordination.pages.responses import download
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable, readable_or_404
from coordination.requests import approvals
from coordination.requests.forms import SubmitForm
from coordination.requests.models import Sending
from coordination.requests.outgoing import background, replacement, submission
from coordination.requests.outgoing.preparing import Order, Preparation


@allow(Role.OFFICER)
def submit(request: SignedIn, pk: int) -> HttpResponse:
    draft, now = readable_or_404(request.user, Draft, pk=pk), timezone.now()
    if draft.submitted_at:
        return _to_outcome(draft)
    sending = readable(request.user, Sending).filter(draft=draft).first()
    if sending and not sending.failed:
        return render(request, "requests/being_sent.html", {"draft": draft, "sending": sending})
    asked = readable(request.user, approvals.open_for(draft)).first()
    earlier = sending or asked
    posted = request.POST if request.method == "POST" else {"note": earlier.note if earlier else ""}
    form = SubmitForm(posted)
    form.is_valid()
    # A new preview splits the list afresh. Sending and downloading keep to the one that was shown.
    counts = form.cleaned_data.get("counts", ()) if {"send", "download"} & set(request.POST) else ()
    order = Order(note=form.cleaned_data.get("note", ""), in_parts=True, counts=counts)
    try:
        if background.is_large(draft) and draft.cells.exclude(fingerprint=todays_fingerprint(now)).exists():
            uploads.check_again(draft, by=None, now=now)
            messages.warning(request, _("The cells had to be checked again. Look them over before you send."))
            return redirect(draft)
        ready = Preparation(draft, order, now)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect(draft)
    if form.is_valid():
        with errors_to(form):
            if "send" in request.POST and request.POST.get("previewed") == ready.digest:
                return _send(request, ready)
            ready.write()
    for file in (file for part in ready.parts for file in part.attachments):
        if file.name == request.POST.get("download"):
            return download(file.data, f"preview-{file.name}")
    context = {
        "form": form,
        "changed": "send" in request.POST,
        "failed": sending,
        "approval": asked,
        **_shown(ready),
    }
    return render(request, "requests/submit.html", context | {"preview": None if form.errors else ready})


def _shown(ready: Preparation) -> dict[str, Any]:
    return {
        "plan": ready.plan,
        "files": as_read(ready.draft),
        "replaced": replacement.to_replace(ready.plan.carried, but=ready.amended),
        "amended": ready.amended,
        "neighbour": ready.recipient,
        "by_hand": not (outbox.configured() or ready.recipient.hosted),
        "back": ready.draft.get_absolute_url(),
        "back_label": ready.draft,
    }


def _send(request: SignedIn, ready: Preparation) -> HttpResponse:
    draft, order, by, now = ready.draft, ready.order, request.user, ready.now
    if ready.plan.carried and approvals.required(draft.party):
        return redirect(
            approvals.ask_for_request(
                draft, digest=ready.digest, note=order.note, counts=ready.counts, by=by, now=now
            )
        )
    if background.is_large(draft):
        background.order(ready, by=by, now=now)
        return redirect("requests:submit", draft.pk)
    round = submission.submit(draft, **vars(order), previewed=ready.digest, by=by, now=now)
    announce_sent(request, round.letter if round else None)
    return _to_outcome(draft)


def _to_outcome(draft: Draft) -> HttpResponse:
    """The request, or else the draft, whose page names each of several."""
    cases = {round.request for round in submission.rounds_of(draft)}
    return redirect(cases.pop() if len(cases) == 1 else draft)


@allow(Role.OFFICER)
def progress(request: SignedIn, pk: int) -> HttpResponse:
    """As `drafts/progress.js` reads it: empty once the work has ended."""
    sending = background.under_way(readable_or_404(request.user, Draft, pk=pk))
    return JsonResponse({"done": sending.percent, "error": ""} if sending else {})
