"""The admins' pages: the mail servers, and the wording of letters."""

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.mail import checks, mailbox, outbox, wording
from coordination.mail.forms import LetterForm
from coordination.mail.models import OwnWording
from coordination.mail.servers import parse_imap, parse_smtp
from coordination.pages.forms import errors_to, posted, refusal_as_message
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role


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
        "waiting": outbox.unsent().filter(party=request.user.party).count(),
        "box": mailbox.state(),
        "problem": mailbox.problem(timezone.now()),
    }
    return render(request, "mail/settings.html", context)


@allow(Role.ADMIN)
def letters(request: SignedIn) -> HttpResponse:
    edited = {letter.key: letter for letter in OwnWording.objects.filter(party=request.user.party)}
    rows = [(standard, edited.get(key)) for key, standard in wording.registered.items()]
    return render(request, "mail/letters.html", {"rows": rows})


@allow(Role.ADMIN)
def letter(request: SignedIn, key: str) -> HttpResponse:
    standard = wording.registered.get(key)
    if standard is None:
        raise Http404
    if "reset" in request.POST:
        wording.reset(standard, by=request.user, now=timezone.now())
        messages.success(request, _("The standard wording is restored."))
        return redirect("mail:letters")
    own = wording.in_use(request.user.party, standard)
    form = LetterForm(*posted(request), initial={"subject": own.subject, "body": own.body})
    if form.is_valid():
        with errors_to(form):
            wording.edit(standard, **form.cleaned_data, by=request.user, now=timezone.now())
            messages.success(
                request, _("The wording is saved. Letters that are already written keep theirs.")
            )
            return redirect("mail:letters")
    context = {
        "title": standard.title,
        "placeholders": list(standard.placeholders.items()),
        "edited": own != standard,
        "form": form,
    }
    return render(request, "mail/letter.html", context)
