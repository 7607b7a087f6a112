"""The outbox, the files of a message in either direction, and uploads."""

from typing import cast

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from coordination.formats import mime
from coordination.mail import inbox, outbox, uploads
from coordination.mail.forms import ArrivalForm, ReceiptForm, SearchForm, UploadForm
from coordination.mail.models import Incoming, Outgoing, Upload
from coordination.pages.forms import errors_to, posted
from coordination.pages.links import next_path
from coordination.pages.responses import download, form_page, paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role

Model = type[Incoming] | type[Outgoing]


@allow(Role.VIEWER)
def outbox_list(request: SignedIn) -> HttpResponse:
    form = SearchForm(request.GET)
    wanted = form.cleaned_data if form.is_valid() else {}
    rows = outbox.unsent() if wanted.get("unsent") else Outgoing.objects.defer("raw")
    rows = rows.filter(party=request.user.party, subject__icontains=wanted.get("q", "")).order_by("-pk")
    context = {
        "form": form,
        "page": paged(request, rows, count_up_to=2000),
        "configured": outbox.configured(),
    }
    return render(request, "mail/outbox.html", context)


@allow(Role.VIEWER)
def outgoing(request: SignedIn, pk: int) -> HttpResponse:
    message = get_object_or_404(Outgoing, pk=pk, party=request.user.party)
    back = next_path(request)
    form = ReceiptForm(*posted(request), initial={"on": timezone.localdate()})
    if form.is_valid():
        with errors_to(form):
            outbox.record_sent(message, on=form.cleaned_data["on"], by=request.user, now=timezone.now())
            messages.success(request, _("The date of receipt is recorded."))
            return redirect(back or message)
    context = {
        "message": message,
        "content": mime.read(bytes(message.raw)),
        "form": form,
        "back": back,
        "configured": outbox.configured(),
        "by_hand": outbox.may_go_by_hand(message),
    }
    return render(request, "mail/outgoing.html", context)


@allow(Role.VIEWER)
def original(request: SignedIn, model: Model, pk: int, draft: bool = False) -> HttpResponse:
    message = _own(request, model, pk)
    raw = bytes(message.raw)
    name = slugify(message.subject)[:60] or "message"
    return download(mime.as_draft(raw) if draft else raw, f"{name}{mime.suffix(raw)}")


@allow(Role.VIEWER)
def attachment(request: SignedIn, model: Model, pk: int, number: int) -> HttpResponse:
    files = inbox.attachments(_own(request, model, pk))
    if not 1 <= number <= len(files):
        raise Http404
    return download(files[number - 1].data, files[number - 1].name)


def _own(request: SignedIn, model: Model, pk: int) -> Incoming | Outgoing:
    return cast(Incoming | Outgoing, get_object_or_404(model, pk=pk, party=request.user.party))


@allow(Role.OFFICER)
def upload(request: SignedIn) -> HttpResponse:
    form = UploadForm(*posted(request))
    if form.is_valid():
        held = uploads.hold(form.cleaned_data["file"], by=request.user, now=timezone.now())
        return redirect("mail:arrival", held.pk)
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
    held = get_object_or_404(Upload, pk=pk, user=request.user)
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
        "back": reverse("mail:upload"),
    }
    return render(request, "mail/arrival.html", context)
