"""The timeline, notes, letters and documents of any kind of case."""

from typing import Any, TypeVar

from django.contrib import messages
from django.db.models import Prefetch
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.cases import correspondence, evidence, references, resending, timeline, unsettled
from coordination.cases.forms import AssignForm, NoteForm, ReasonForm
from coordination.cases.models import Case, Document
from coordination.cases.phrases import letter_name
from coordination.cases.views.sending import send_after_preview
from coordination.formats import mime
from coordination.mail import inbox, outbox
from coordination.mail.models import Incoming, Outgoing
from coordination.pages.forms import posted
from coordination.pages.responses import download, form_page
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable, readable_or_404

AnyCase = TypeVar("AnyCase", bound=Case)


def get_case(request: SignedIn, reference: str, kind: type[AnyCase]) -> AnyCase:
    return readable_or_404(request.user, kind, reference=reference)


def cited_message(request: SignedIn) -> Incoming | None:
    """The message that a form is being filled in from, named by `?message=`."""
    pk = request.GET.get("message", "")
    if not pk:
        return None
    return readable_or_404(request.user, Incoming, pk=int(pk) if pk.isdecimal() and len(pk) < 18 else 0)


def case_context(request: SignedIn, case: Case) -> dict[str, Any]:
    """What cases/alerts.html, cases/timeline.html and cases/desk.html need."""
    party = request.user.party
    documents = Prefetch("documents", Document.objects.defer("data"))
    events = readable(request.user, case.events.select_related("by").prefetch_related(documents))
    ours = [m for m in correspondence.letters(case) if m.party_id == party.code and not m.internal]
    arrived = readable(request.user, Incoming)
    officer = timeline.responsible(case, party)
    return {
        "case": case,
        "events": events.order_by("pk"),
        "own_messages": set(arrived.filter(filings__case=case).values_list("pk", flat=True)),
        "unsent": [m for m in ours if m.unsent],
        "bounced": [m for m in ours if m.bounced_at and resending.can_be_sent_again(case, m, request.user)],
        "by_hand": not outbox.configured(),
        "unsettled": unsettled.of_case(case, party, timezone.now()),
        "citations": case.citations.filter(message__in=arrived.filter(state=Incoming.State.QUEUED)),
        "officer": officer,
        "assign_form": AssignForm(party, initial={"officer": officer}),
        "note_form": NoteForm(),
    }


@allow(Role.VIEWER)
def find(request: SignedIn, reference: str) -> HttpResponse:
    if case := references.find(reference):
        return redirect(get_case(request, case.reference, Case))
    raise Http404


@allow(Role.OFFICER)
def note(request: SignedIn, reference: str) -> HttpResponse:
    case = get_case(request, reference, Case)
    form = NoteForm(*posted(request))
    if form.is_valid():
        timeline.add_note(case, **form.cleaned_data, by=request.user, now=timezone.now())
        return redirect(case)
    return form_page(request, case, form=form, title=_("Add a note"), button=_("Add note"))


@allow(Role.OFFICER)
@require_POST
def assign(request: SignedIn, reference: str) -> HttpResponse:
    case = get_case(request, reference, Case)
    form = AssignForm(request.user.party, request.POST)
    if form.is_valid():
        timeline.assign(case, form.cleaned_data["officer"], by=request.user, now=timezone.now())
    else:
        messages.error(request, _("Choose an officer."))
    return redirect(case)


@allow(Role.VIEWER)
def document(request: SignedIn, reference: str, pk: int) -> HttpResponse:
    found = readable_or_404(request.user, Document, pk=pk, event__case=get_case(request, reference, Case))
    return download(bytes(found.data), found.name)


def _letter(request: SignedIn, reference: str, pk: int) -> tuple[Case, Outgoing]:
    case = get_case(request, reference, Case)
    return case, readable_or_404(request.user, case.letters.all(), pk=pk).message


@allow(Role.VIEWER)
def letter(request: SignedIn, reference: str, pk: int) -> HttpResponse:
    case, message = _letter(request, reference, pk)
    again = request.user.is_officer and resending.can_be_sent_again(case, message, request.user)
    context = {"letter": message, "content": mime.read(bytes(message.raw)), "may_send_again": again}
    return form_page(request, case, "cases/letter.html", case=case, **context)


@allow(Role.VIEWER)
def letter_file(request: SignedIn, reference: str, pk: int, index: int) -> HttpResponse:
    for file in inbox.attachments(_letter(request, reference, pk)[1])[index : index + 1]:
        return download(file.data, file.name)
    raise Http404


@allow(Role.OFFICER)
def send_again(request: SignedIn, reference: str, pk: int) -> HttpResponse:
    case, message = _letter(request, reference, pk)
    form = ReasonForm(case, *posted(request))
    context = {
        "title": _("Send the {kind} again").format(kind=letter_name(message)),
        "lead": _("For a message that did not arrive. A request's clock starts anew when the copy leaves."),
        "back": case.get_absolute_url(),
        "back_label": case,
    }

    def send() -> Outgoing:
        return resending.send_again(case, message, **form.cleaned_data, by=request.user, now=timezone.now())

    return send_after_preview(request, form, send, "cases/sending.html", context)


@allow(Role.VIEWER)
def case_evidence(request: SignedIn, reference: str) -> HttpResponse:
    case = get_case(request, reference, Case)
    bundle = evidence.bundle(case, request.user.party, timezone.now())
    return download(bundle, f"{case.reference}-evidence.zip", "application/zip")
