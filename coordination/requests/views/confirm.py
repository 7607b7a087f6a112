"""The page on which an officer confirms what the product cannot know: the date, a gap, a day 0, no reply."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases.models import Setback
from coordination.formats.text import printable
from coordination.pages.forms import refusal_as_message
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.requests.clock import confirmations_todo, doubts, gaps, no_mailbox, receipt, setbacks


@allow(Role.VIEWER)
def page(request: SignedIn) -> HttpResponse:
    party, now = request.user.party, timezone.now()
    if request.method == "POST":
        with refusal_as_message(request):
            messages.success(request, _confirm(request))
        return redirect(
            "requests:confirm" if any(confirmations_todo.tasks(party, now)) else settings.LOGIN_REDIRECT_URL
        )
    context = {
        "now": now,
        "date_in_doubt": setbacks.awaits_confirmation(),
        "setback": Setback.objects.filter(confirmed_at=None).order_by("had_shown").last(),
        "marked_early": confirmations_todo.marked_early(party),
        "gap": gaps.unconfirmed(party).first(),
        "held": gaps.held_requests(party),
        "paused": gaps.paused_letters(party),
        "doubtful": doubts.with_doubtful_day_0(party),
        "unanswered": no_mailbox.unanswered(party, now),
    }
    return render(request, "requests/confirm.html", context)


def _confirm(request: SignedIn) -> str:
    by, now, data = request.user, timezone.now(), request.POST
    if "today" in data:
        setbacks.confirm_date(forms.DateField().clean(data["today"]), by=by, now=now)
        return _("Today's date is confirmed.")
    if "gap" in data:
        gaps.confirm(note=printable(data.get("note", "")).strip(), by=by, now=now)
        return _("The holds have ended, and the waiting letters can leave.")
    rounds = {int(each) for each in data.getlist("rounds") if each.isdecimal() and len(each) < 18}
    if not rounds:
        raise ValidationError(_("Choose at least one request."))
    if "day_0" in data:
        receipt.confirm_day_0(rounds, by=by, now=now)
        return _("Day 0 is confirmed.")
    no_mailbox.confirm_no_reply(rounds, by=by, now=now)
    return _("It is recorded that no reply has come.")
