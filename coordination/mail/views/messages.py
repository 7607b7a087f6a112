"""The outbox, and the files of a message in either direction."""

from typing import cast

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from coordination.formats import mime
from coordination.mail import inbox, outbox
from coordination.mail.forms import SearchForm, SentByHandForm
from coordination.mail.models import Incoming, Outgoing
from coordination.pages.forms import errors_to, posted
from coordination.pages.links import next_path
from coordination.pages.responses import download, paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable, readable_or_404

Model = type[Incoming] | type[Outgoing]


@allow(Role.VIEWER)
def outbox_list(request: SignedIn) -> HttpResponse:
    form = SearchForm(request.GET)
    wanted = form.cleaned_data if form.is_valid() else {}
    rows = outbox.unsent() if wanted.get("unsent") else Outgoing.objects.defer("raw")
    rows = readable(request.user, rows).filter(subject__icontains=wanted.get("q", "")).order_by("-pk")
    context = {
        "form": form,
        "page": paged(request, rows, count_up_to=2000),
        "configured": outbox.configured(),
    }
    return render(request, "mail/outbox.html", context)


@allow(Role.VIEWER)
def outgoing(request: SignedIn, pk: int) -> HttpResponse:
    message = readable_or_404(request.user, Outgoing, pk=pk)
    back = next_path(request)
    form = SentByHandForm(*posted(request), initial={"on": timezone.localdate()})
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
    return cast(Incoming | Outgoing, readable_or_404(request.user, model, pk=pk))
