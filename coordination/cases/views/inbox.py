"""Mail that has arrived: the queue, and what an officer does with a message."""

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.cases import filing, triage
from coordination.cases.forms import ClassifyForm, FileUnderForm
from coordination.cases.models import Case, Filing, Unmatched
from coordination.mail import inbox
from coordination.mail.models import Incoming
from coordination.pages.forms import posted, refusal_as_message
from coordination.pages.responses import paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role

SUGGESTED_CASES = 200


@allow(Role.VIEWER)
def message_list(request: SignedIn) -> HttpResponse:
    arrived = Incoming.objects.filter(party=request.user.party).exclude(nature=Incoming.Nature.OWN)
    show_all = "all" in request.GET
    if not show_all:
        unclassified = Filing.objects.filter(meaning=Filing.Meaning.UNCLASSIFIED).values("message")
        arrived = arrived.filter(
            Q(state__in=[Incoming.State.NEW, Incoming.State.QUEUED]) | Q(pk__in=unclassified)
        )
    rows = arrived.defer("raw", "text").select_related("unmatched").prefetch_related("filings__case")
    context = {"page": paged(request, rows.order_by("-arrived_at", "-pk")), "show_all": show_all}
    return render(request, "cases/inbox.html", context)


def _message(request: SignedIn, pk: int) -> Incoming:
    return get_object_or_404(Incoming, pk=pk, party=request.user.party)


@allow(Role.VIEWER)
def message_page(request: SignedIn, pk: int) -> HttpResponse:
    message = _message(request, pk)
    if message.state == Incoming.State.NEW and request.user.is_officer:  # just uploaded
        filing.file_new(timezone.now())
        message.refresh_from_db()
    unmatched = Unmatched.objects.filter(message=message).first()
    cited = unmatched.cited.first() if unmatched else None
    form = FileUnderForm(*posted(request), initial={"case": cited})
    if form.is_valid():
        triage.file_under(message, form.cleaned_data["case"], by=request.user, now=timezone.now())
        messages.success(request, _("Filed under {case}.").format(case=form.cleaned_data["case"]))
        return redirect("cases:message", pk)
    context = {
        "message": message,
        "attachments": inbox.attachments(message),
        "unmatched": unmatched,
        "filings": message.filings.select_related("case__sender", "case__recipient"),
        "form": form,
        "recent": Case.of(request.user.party).order_by("-pk")[:SUGGESTED_CASES],
        "neighbour": request.user.party.neighbour(),
    }
    return render(request, "cases/message.html", context)


@allow(Role.OFFICER)
@require_POST
def dismiss(request: SignedIn, pk: int) -> HttpResponse:
    with refusal_as_message(request):
        triage.dismiss(_message(request, pk), by=request.user, now=timezone.now())
        messages.success(request, _("Dismissed. The message is kept."))
    return redirect("cases:inbox")


@allow(Role.OFFICER)
@require_POST
def classify(request: SignedIn, pk: int, reference: str) -> HttpResponse:
    filed = get_object_or_404(_message(request, pk).filings, case__reference=reference)
    form = ClassifyForm(request.POST)
    if not form.is_valid():
        return redirect("cases:message", pk)
    with refusal_as_message(request):
        triage.classify(filed, form.cleaned_data["meaning"], by=request.user, now=timezone.now())
    return redirect(filed.case)
