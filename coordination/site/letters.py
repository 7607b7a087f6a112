"""Every letter that admins may reword, and their pages for it."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.applications.letters import wordings as applications
from coordination.interference import letters as complaints
from coordination.mail import wording
from coordination.mail.forms import WordingForm
from coordination.mail.models import OwnWording
from coordination.pages.forms import errors_to, posted
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable
from coordination.requests import letters as requests
from coordination.revisions import letters as revisions

LETTERS = {
    letter.key: letter
    for letter in (*requests.ALL, *complaints.ALL, *revisions.ALL, *applications.ALL.values())
}


@allow(Role.ADMIN)
def list_page(request: SignedIn) -> HttpResponse:
    edited = {own.key: own for own in readable(request.user, OwnWording)}
    rows = [(letter, wording.standard(letter), edited.get(key)) for key, letter in LETTERS.items()]
    return render(request, "site/letters.html", {"rows": rows})


@allow(Role.ADMIN)
def edit_page(request: SignedIn, key: str) -> HttpResponse:
    letter = LETTERS.get(key)
    if letter is None:
        raise Http404
    if "reset" in request.POST:
        wording.reset(letter, by=request.user, now=timezone.now())
        messages.success(request, _("The standard wording is restored."))
        return redirect("letters")
    text = wording.in_use(request.user.party, letter)
    form = WordingForm(*posted(request), initial=text._asdict())
    if form.is_valid():
        with errors_to(form):
            wording.edit(letter, **form.cleaned_data, by=request.user, now=timezone.now())
            messages.success(
                request, _("The wording is saved. Letters that are already written keep theirs.")
            )
            return redirect("letters")
    context = {
        "title": letter.title,
        "placeholders": list(letter.placeholders.items()),
        "edited": text != wording.standard(letter),
        "form": form,
    }
    return render(request, "site/letter.html", context)
