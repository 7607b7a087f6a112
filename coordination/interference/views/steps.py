"""Sending the report, and the steps that follow it."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases.views.case import cited_message, get_case
from coordination.cases.views.sending import send_after_preview
from coordination.formats.appendix10.report import MAX_ITEM_LENGTH
from coordination.formats.text import shortened
from coordination.interference import reporting, steps
from coordination.interference.forms import RecordForm, SendForm, TakeForm
from coordination.interference.models import Complaint
from coordination.interference.views.complaints import get_draft
from coordination.mail import inbox
from coordination.mail.models import Incoming, Outgoing
from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import form_page
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404
from coordination.words import say


@allow(Role.OFFICER)
def send(request: SignedIn, reference: str) -> HttpResponse:
    draft = get_draft(request, reference)
    if draft.sent_as:
        return redirect(draft.sent_as)
    form = SendForm(draft, *posted(request))

    def report() -> Outgoing:
        return reporting.send(draft, **form.cleaned_data, by=request.user, now=timezone.now())

    lead = _("The report cannot be changed once it is sent.")
    if not draft.source and not draft.stated.get("source_name"):
        lead += " " + _("It names no station as the source.")
    context = {
        "title": say("complaint.report_to", party=draft.sender.neighbour()),
        "lead": lead,
        "back": draft.get_absolute_url(),
        "back_label": str(draft),
    }
    return send_after_preview(request, form, report, "cases/sending.html", context)


@allow(Role.OFFICER)
def take(request: SignedIn, reference: str, step: str) -> HttpResponse:
    case, found = get_case(request, reference, Complaint), steps.STEPS.get(step)
    if not found or found.party(case) != request.user.party:
        raise Http404
    form = TakeForm(case, found, *posted(request))

    def write() -> Outgoing:
        return steps.take(case, found, **form.cleaned_data, by=request.user, now=timezone.now())

    lead = say("complaint.letter_tells", party=case.other(request.user.party))
    context = {"title": found.take, "lead": lead, "back": case.get_absolute_url(), "back_label": case}
    return send_after_preview(request, form, write, "cases/sending.html", context)


@allow(Role.OFFICER)
def record(request: SignedIn, reference: str, step: str) -> HttpResponse:
    case, found = get_case(request, reference, Complaint), steps.STEPS.get(step)
    message = cited_message(request)
    if (
        not found
        or found.party(case).hosted
        or (message and not case.filings.filter(message=message).exists())
    ):
        raise Http404
    initial = {
        "received_on": timezone.localdate(message.arrived_at if message else None),
        "text": shortened(steps.said_in(message), MAX_ITEM_LENGTH) if message else "",
    }
    form = RecordForm(case, found, *posted(request), initial=initial)
    if form.is_valid():
        with errors_to(form):
            steps.record(
                case, found, **form.cleaned_data, message=message, by=request.user, now=timezone.now()
            )
            return redirect(case)
    lead = say("complaint.check_against", party=found.party(case))
    return form_page(request, case, form=form, title=found.record, lead=lead, button=_("Record"))


@allow(Role.VIEWER)
def message_page(request: SignedIn, reference: str, pk: int) -> HttpResponse:
    """A message that is filed under a complaint, beside what it could mean."""
    case = get_case(request, reference, Complaint)
    filed = get_object_or_404(case.filings, message=readable_or_404(request.user, Incoming, pk=pk))
    context = {
        "filed": filed,
        "message": filed.message,
        "attachments": inbox.attachments(filed.message),
        "to_record": steps.to_record(case),
        "suggested": steps.suggested(case, filed.message),
    }
    return form_page(request, case, "interference/message.html", case=case, **context)
