"""The pages on which an officer enters an operator's list and acts on it."""

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.applications import lists, mailed, opening
from coordination.applications.forms import ListForm, NewApplicationForm, OperatorForm
from coordination.applications.models import Application, ReceivedList
from coordination.cases.forms import CaseForm
from coordination.cases.views.case import get_case
from coordination.drafts.models import Draft
from coordination.formats.mime import Attachment
from coordination.mail.models import Incoming
from coordination.operators import contacts
from coordination.operators.models import Operator
from coordination.pages.forms import errors_to, posted, refusal_as_message
from coordination.pages.responses import download, form_page
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404


def _received(
    request: SignedIn, to: Application | Operator, files: list[Attachment], message: Incoming | None = None
) -> HttpResponse:
    application = opening.receive(to, files, message=message, by=request.user, now=timezone.now())
    lists.take_pending(timezone.now(), application)
    return redirect(application)


@allow(Role.OFFICER)
def new(request: SignedIn) -> HttpResponse:
    form = NewApplicationForm(request.user.party, *posted(request))
    if form.is_valid():
        with errors_to(form):
            return _received(request, form.cleaned_data["operator"], [form.cleaned_data["file"]])
    back = (reverse("applications:list"), _("Applications"))
    return form_page(
        request, back, form=form, title=_("Upload an operator's list"), button=_("Upload and check")
    )


@allow(Role.OFFICER)
def upload(request: SignedIn, reference: str) -> HttpResponse:
    application, form = get_case(request, reference, Application), ListForm(*posted(request))
    if form.is_valid():
        with errors_to(form):
            return _received(request, application, [form.cleaned_data["file"]])
    words = {"title": _("Upload a corrected list"), "button": _("Upload and check")}
    return form_page(request, application, form=form, **words)


@allow(Role.OFFICER)
def from_draft(request: SignedIn, pk: int) -> HttpResponse:
    draft = readable_or_404(request.user, Draft, pk=pk)
    first = draft.cells.exclude(operator="").values_list("operator", flat=True).first() or ""
    form = OperatorForm(
        draft.party, *posted(request), initial={"operator": contacts.named(draft.party, first)}
    )
    if form.is_valid():
        with errors_to(form):
            return redirect(
                opening.from_draft(draft, **form.cleaned_data, by=request.user, now=timezone.now())
            )
    return form_page(
        request, draft, form=form, title=_("Whose list is this?"), button=_("Open an application")
    )


def _lists_of(message: Incoming) -> list[Attachment]:
    if mailed.may_be_the_neighbours(message):
        raise ValidationError(_("This message may be the other Party's, so it cannot be an operator's list."))
    if files := mailed.possible_lists_in(message):
        return files
    raise ValidationError(_("This message has no list of cells."))


@allow(Role.OFFICER)
def from_message(request: SignedIn, pk: int) -> HttpResponse:
    message = readable_or_404(request.user, Incoming, pk=pk)
    initial = {"operator": contacts.writing_from(message.party, message.sender)}
    form = OperatorForm(message.party, *posted(request), initial=initial)
    if form.is_valid():
        with errors_to(form):
            return _received(request, form.cleaned_data["operator"], _lists_of(message), message)
    back = (reverse("cases:message", args=[pk]), message.subject or _("No subject"))
    return form_page(
        request, back, form=form, title=_("Whose list is this?"), button=_("Open an application")
    )


@allow(Role.OFFICER)
@require_POST
def take_from_message(request: SignedIn, reference: str, pk: int) -> HttpResponse:
    application = get_case(request, reference, Application)
    message = readable_or_404(request.user, Incoming, pk=pk)
    with refusal_as_message(request):
        return _received(request, application, _lists_of(message), message)
    return redirect("cases:message", pk)


def _list(request: SignedIn, reference: str, pk: int) -> ReceivedList:
    return get_object_or_404(get_case(request, reference, Application).lists, pk=pk)


@allow(Role.VIEWER)
def original(request: SignedIn, reference: str, pk: int) -> HttpResponse:
    received = _list(request, reference, pk)
    return download(bytes(received.data), received.name)


@allow(Role.OFFICER)
@require_POST
def act_on_list(request: SignedIn, reference: str, pk: int) -> HttpResponse:
    received, now = _list(request, reference, pk), timezone.now()
    if "columns" in request.POST and received.unclear:
        return redirect("drafts:columns", lists.hold_for_mapping(received, now).pk)
    if "set_aside" in request.POST:
        lists.set_aside(received, by=request.user, now=now)
    elif "again" in request.POST:
        lists.read_again(received, by=request.user, now=now)
        lists.take_pending(now, received.application)
    return redirect(received.application)


@allow(Role.OFFICER)
@require_POST
def remove_unlisted(request: SignedIn, reference: str) -> HttpResponse:
    application = get_case(request, reference, Application)
    form = CaseForm(application, request.POST)
    with refusal_as_message(request):
        if not form.is_valid():
            raise ValidationError(list(form.non_field_errors()))
        lists.remove_unlisted(application, **form.cleaned_data, by=request.user, now=timezone.now())
    return redirect(application)
