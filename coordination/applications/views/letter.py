"""The preview of a letter to an operator, and its sending."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.applications import sending
from coordination.applications.forms import LetterForm
from coordination.applications.models import Application, LetterKind, ReceivedList
from coordination.cases.forms import CaseForm
from coordination.cases.views.case import get_case
from coordination.mail import outbox
from coordination.pages.forms import errors_to, refusal_as_message
from coordination.pages.responses import download, form_page
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role


@allow(Role.VIEWER)
def page(request: SignedIn, reference: str, kind: str) -> HttpResponse:
    application, form, now = (
        get_case(request, reference, Application),
        LetterForm(request.POST),
        timezone.now(),
    )
    if kind not in LetterKind.values:
        raise Http404
    note = form.cleaned_data["note"] if form.is_valid() else ""
    try:
        prepared = sending.prepare(application, LetterKind(kind), note=note, now=now)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect(application)
    if (name := request.POST.get("download")) in prepared.file_names:
        return download(prepared.files[prepared.file_names.index(name)].data, f"preview-{name}")
    as_previewed = request.POST.get("previewed") == prepared.digest
    confirmed = "send" in request.POST or "paper" in request.POST
    if confirmed and as_previewed and form.is_valid():
        with errors_to(form):
            if "paper" in request.POST:
                sending.put_on_paper(prepared, by=request.user, now=now)
                return redirect(application)
            sending.send(prepared, by=request.user, now=now)
            if outbox.configured():
                messages.success(request, _("The letter is in the outbox, and leaves within a minute."))
            return redirect(application)
    context = {
        "case": application,
        "form": form,
        "prepared": prepared,
        "changed": confirmed and not as_previewed,
        "quotes_upload": bool(prepared.content.errors or prepared.content.left_aside)
        and application.lists.filter(message=None).exists(),
        "by_hand": not outbox.configured(),
        "unclear": kind == LetterKind.ERRORS
        and application.lists.filter(state=ReceivedList.State.FAULTY, unclear=True).exists(),
    }
    return form_page(request, application, "applications/letter.html", **context)


@allow(Role.OFFICER)
@require_POST
def posted(request: SignedIn, reference: str) -> HttpResponse:
    application = get_case(request, reference, Application)
    form = CaseForm(application, request.POST)
    with refusal_as_message(request):
        if not form.is_valid():
            raise ValidationError(list(form.non_field_errors()))
        sending.record_posted(application, **form.cleaned_data, by=request.user, now=timezone.now())
    return redirect(application)
