"""Mail that has arrived: the queue, and what an officer does with a message."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from coordination.arrangement.clock import Clock
from coordination.cases import filing, kinds, triage, unsettled
from coordination.cases.forms import ClassifyForm, ClearForm, FileUnderForm
from coordination.cases.models import Case, Filing, Unmatched
from coordination.cases.views.case import get_case
from coordination.mail import inbox
from coordination.mail.models import Incoming, Outgoing
from coordination.pages.forms import posted, refusal_as_message
from coordination.pages.responses import paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable, readable_or_404

SUGGESTED_CASES = 200


@allow(Role.VIEWER)
def message_list(request: SignedIn) -> HttpResponse:
    arrived = readable(request.user, Incoming).exclude(nature=Incoming.Nature.OWN)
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
    return readable_or_404(request.user, Incoming, pk=pk)


@allow(Role.VIEWER)
def message_page(request: SignedIn, pk: int) -> HttpResponse:
    message = _message(request, pk)
    if message.state == Incoming.State.NEW and request.user.is_officer:  # just uploaded
        filing.file_new(timezone.now())
        message.refresh_from_db()
    unmatched = Unmatched.objects.filter(message=message).first()
    cited = unmatched.cited.first() if unmatched else None
    form = FileUnderForm(request.user, *posted(request), initial={"case": cited})
    if form.is_valid():
        triage.file_under(message, form.cleaned_data["case"], by=request.user, now=timezone.now())
        messages.success(request, _("Filed under {case}.").format(case=form.cleaned_data["case"]))
        return redirect("cases:message", pk)
    filings = message.filings.select_related("case__sender", "case__recipient").order_by("case")
    context = {
        "message": message,
        "attachments": inbox.attachments(message),
        "unmatched": unmatched,
        "clock": _clock_of(message) if unmatched and unmatched.is_request else None,
        "kinds": kinds.every(),
        "filings": [_card(filed) for filed in filings if not filed.guessed],
        "guesses": [f for f in filings if f.guessed and f.meaning == Filing.Meaning.UNCLASSIFIED],
        "form": form,
        "recent": readable(request.user, Case).order_by("-pk")[:SUGGESTED_CASES],
        "neighbour": request.user.party.neighbour(),
    }
    return render(request, "cases/message.html", context)


def _card(filed: Filing) -> tuple[Filing, kinds.CaseKind, bool, list[Outgoing]]:
    case, kind = filed.case, kinds.of(filed.case)
    counts_silence = any(kind.counts_silence(case, party) for party in case.hosted_parties)
    return filed, kind, counts_silence, unsettled.may_have_bounced(filed)


def _clock_of(message: Incoming) -> Clock | None:
    return next(filter(None, (kind.clock_if_opened(message) for kind in kinds.every())), None)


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


@allow(Role.OFFICER)
@require_POST
def clear(request: SignedIn, reference: str) -> HttpResponse:
    case, form = get_case(request, reference, Case), ClearForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("Tick the messages to clear."))
        return redirect(case)
    count = triage.clear(case, **form.cleaned_data, by=request.user, now=timezone.now())
    text = ngettext("{count} message is cleared.", "{count} messages are cleared.", count)
    messages.success(request, text.format(count=count))
    return redirect(case)


@allow(Role.OFFICER)
@require_POST
def confirm_bounce(request: SignedIn, pk: int, reference: str) -> HttpResponse:
    filed = get_object_or_404(_message(request, pk).filings, case__reference=reference)
    offered = {str(letter.pk): letter for letter in unsettled.may_have_bounced(filed)}
    with refusal_as_message(request):
        if not (letter := offered.get(request.POST.get("letter", ""))):
            raise ValidationError(_("That letter has not left, or is already known to have bounced."))
        triage.confirm_bounce(filed, letter, by=request.user, now=timezone.now())
    return redirect(filed.case)
