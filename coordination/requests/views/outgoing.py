"""What the requester does: record a reply, withdraw, start a new round, correct and release."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.cases.forms import ReasonForm
from coordination.cases.views.case import cited_message, get_case
from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import form_page
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404
from coordination.requests import decisions, replies
from coordination.requests.clock import receipt, releasing
from coordination.requests.forms import CellsForm, ReceiptForm, RecordReplyForm
from coordination.requests.models import Request, Status
from coordination.requests.outgoing import submission


def _ours(request: SignedIn, reference: str) -> Request:
    party = request.user.party
    return readable_or_404(request.user, Request, reference=reference, sender=party)


@allow(Role.OFFICER)
def record_reply(request: SignedIn, reference: str) -> HttpResponse:
    case, message = get_case(request, reference, Request), cited_message(request)
    if case.sender.hosted and case.sender != request.user.party:
        raise Http404
    suggested, set_aside = decisions.suggested(case, message) if message else ({}, [])
    initial = {"received_on": timezone.localdate(message.arrived_at if message else None)}
    form = RecordReplyForm(case, *posted(request), suggested=suggested, initial=initial)
    if message:
        form.fields["received_on"].disabled = True  # the arrival at our mail server
    if form.is_valid():
        with errors_to(form):
            values = {
                name: form.cleaned_data[name] for name in ("decisions", "received_on", "document", "seen")
            }
            replies.record(case, **values, message=message, by=request.user, now=timezone.now())
            messages.success(request, _("The reply is recorded."))
            return redirect(case)
    context = {"message": message, "suggested": suggested, "set_aside": set_aside}
    return form_page(request, case, "requests/record_reply.html", case=case, form=form, **context)


@allow(Role.OFFICER)
def retract(request: SignedIn, reference: str, pk: int) -> HttpResponse:
    case = get_case(request, reference, Request)
    reply = get_object_or_404(replies.retractable(request.user.party), pk=pk, cell__round__request=case)
    form = ReasonForm(case, *posted(request))
    if form.is_valid():
        with errors_to(form):
            replies.retract(reply, **form.cleaned_data, by=request.user, now=timezone.now())
            return redirect(case)
    title = _("Take back the reply recorded for {ref}").format(ref=reply.cell.ref)
    lead = _(
        "The clock runs on as if it had never been recorded. Past the last day, silence then coordinates."
    )
    return form_page(request, case, form=form, title=title, lead=lead, button=_("Take it back"))


@allow(Role.OFFICER)
def amend(request: SignedIn, reference: str) -> HttpResponse:
    case = _ours(request, reference)
    cells = list(case.cells())
    initial = {"cells": [cell.pk for cell in cells if cell.status == Status.QUESTION]}
    form = CellsForm(case, cells, *posted(request), initial=initial)
    if form.is_valid():
        with errors_to(form):
            chosen = form.cleaned_data["cells"]
            return redirect(submission.start_amendment(case, chosen, by=request.user, now=timezone.now()))
    lead = _(
        "To amend cells or to answer a question. The cells open as a draft, where you can change them. "
        "When you send it, add your answer to the letter. Their period starts anew."
    )
    return form_page(
        request, case, form=form, title=_("Start a new round"), lead=lead, button=_("Open as a draft")
    )


@allow(Role.OFFICER)
def correct_receipt(request: SignedIn, reference: str, number: int) -> HttpResponse:
    case = get_case(request, reference, Request)
    round = get_object_or_404(case.rounds, number=number)
    form = ReceiptForm(case, *posted(request), initial={"received_on": round.received_on})
    if form.is_valid():
        with errors_to(form):
            receipt.correct(round, **form.cleaned_data, by=request.user, now=timezone.now())
            return redirect(case)
    title = _("Correct the receipt of round {number}").format(number=number)
    lead = _("Every deadline follows the date of receipt.")
    return form_page(request, case, form=form, title=title, lead=lead, button=_("Correct the date"))


@allow(Role.OFFICER)
def release(request: SignedIn, reference: str) -> HttpResponse:
    case = _ours(request, reference)
    form = ReasonForm(case, *posted(request))
    if form.is_valid():
        with errors_to(form):
            releasing.release_hold(case, **form.cleaned_data, by=request.user, now=timezone.now())
            return redirect(case)
    lead = _(
        "Do this only if you are sure that no reply came. Cells past their last day are coordinated at once."
    )
    return form_page(request, case, form=form, title=_("Release the hold"), lead=lead, button=_("Release"))


@allow(Role.OFFICER)
@require_POST
def confirm_day_0(request: SignedIn, reference: str) -> HttpResponse:
    case = get_case(request, reference, Request)
    releasing.confirm_day_0(case, by=request.user, now=timezone.now())
    return redirect(case)
