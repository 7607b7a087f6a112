"""Sending shows a preview first. The service call is rehearsed until the officer confirms it."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from coordination.cases.correspondence import rehearsal
from coordination.cases.models import Letter
from coordination.formats import mime
from coordination.mail import outbox
from coordination.mail.models import Outgoing
from coordination.pages.forms import errors_to
from coordination.pages.responses import download
from coordination.parties.access import SignedIn


@dataclass(frozen=True)
class Preview:
    digest: str  # of the form as it was previewed
    letter: Outgoing | None
    content: mime.Message | None


def send_after_preview(
    request: SignedIn,
    form: forms.Form,
    send: Callable[[], Outgoing | None],
    template: str,
    context: dict[str, Any],
) -> HttpResponse:
    """Serves cases/sending.html or a child of it. With no letter to send, it goes to `context["back"]`."""
    preview = None
    if form.is_valid():
        digest = hashlib.sha256(repr(sorted(form.cleaned_data.items())).encode()).hexdigest()
        with errors_to(form):
            if "send" in request.POST and request.POST.get("previewed") == digest:
                return _sent(request, send(), context["back"])
            with rehearsal():
                letter = send()
                preview = Preview(digest, letter, mime.read(bytes(letter.raw)) if letter else None)
    for file in preview.content.attachments if preview and preview.content else ():
        if file.name == request.POST.get("download"):
            return download(file.data, f"preview-{file.name}")
    state = {
        "form": form,
        "preview": preview,
        "changed": "send" in request.POST,
        "by_hand": not outbox.configured(),
    }
    return render(request, template, state | context)


def _sent(request: SignedIn, letter: Outgoing | None, back: str) -> HttpResponse:
    announce_sent(request, letter)
    return redirect(Letter.objects.get(message=letter).case if letter else back)


def announce_sent(request: SignedIn, letter: Outgoing | None) -> None:
    if letter is None:
        messages.success(request, _("Saved. No letter was needed."))
    elif letter.internal:
        messages.success(request, _("Sent. The other Party has it on this installation."))
    elif outbox.configured():
        messages.success(request, _("The letter is in the outbox, and leaves within a minute."))
