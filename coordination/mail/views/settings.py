"""The admins' page of the mail servers."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from coordination.mail import checks, mailbox, outbox
from coordination.mail.servers import parse_imap, parse_smtp
from coordination.pages.forms import refusal_as_message
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable


@allow(Role.ADMIN)
def servers(request: SignedIn) -> HttpResponse:
    if request.method == "POST":
        check = checks.try_sending if "send" in request.POST else checks.try_reading
        with refusal_as_message(request):
            messages.success(request, check(by=request.user, now=timezone.now()))
        return redirect("mail:settings")
    context = {
        "smtp": parse_smtp(settings.EMAIL_URL) if outbox.configured() else None,
        "imap": parse_imap(settings.IMAP_URL) if mailbox.configured() else None,
        "waiting": readable(request.user, outbox.unsent()).count(),
        "box": mailbox.state(),
        "problem": mailbox.problem(timezone.now()),
    }
    return render(request, "mail/settings.html", context)
