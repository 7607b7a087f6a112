"""Uploading a message to the inbox."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.formats import mime
from coordination.mail import uploads
from coordination.mail.forms import ArrivalForm, MessageUploadForm
from coordination.mail.models import Upload
from coordination.pages.forms import posted
from coordination.pages.responses import form_page
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404


@allow(Role.OFFICER)
def upload(request: SignedIn) -> HttpResponse:
    form = MessageUploadForm(*posted(request))
    if form.is_valid():
        held = uploads.hold(form.cleaned_data["file"], by=request.user, now=timezone.now())
        return redirect("cases:arrival", held.pk)
    return form_page(
        request,
        (reverse("cases:inbox"), _("Inbox")),
        title=_("Upload a message"),
        lead=_("For mail that reached you and is not in the inbox. A message is never stored twice."),
        form=form,
        button=_("Continue"),
    )


@allow(Role.OFFICER)
def arrival(request: SignedIn, pk: int) -> HttpResponse:
    held = readable_or_404(request.user, Upload, pk=pk)
    content = mime.read(bytes(held.raw))
    form = ArrivalForm(*posted(request), initial={"arrived_at": content.received_at})
    if form.is_valid():
        message = uploads.confirm(held, arrived_at=form.cleaned_data["arrived_at"], now=timezone.now())
        if message.arrived_at != form.cleaned_data["arrived_at"]:
            messages.info(
                request, _("This message, or its stand-in, was already here. It keeps that earlier arrival.")
            )
        return redirect("cases:message", message.pk)
    context = {
        "title": _("When did it arrive?"),
        "content": content,
        "form": form,
        "button": _("Take the message in"),
        "back": reverse("cases:upload"),
    }
    return render(request, "cases/arrival.html", context)
