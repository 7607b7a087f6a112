"""Withdrawing cells: ours, from a request or from the register, and the neighbour's."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases.views.case import cited_message
from coordination.cases.views.sending import send_after_preview
from coordination.formats.exchange import Action
from coordination.mail.models import Outgoing
from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import form_page
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404
from coordination.requests.incoming import cell_matching, notices
from coordination.requests.models import Request
from coordination.requests.outgoing import withdrawal
from coordination.requests.outgoing.withdrawal_forms import RecordWithdrawalForm, WithdrawForm
from coordination.words import say


@allow(Role.OFFICER)
def withdraw(request: SignedIn, reference: str) -> HttpResponse:
    party = request.user.party
    case = readable_or_404(request.user, Request, reference=reference, sender=party)
    form = WithdrawForm(case, *posted(request))

    def send() -> Outgoing | None:
        values = {name: form.cleaned_data[name] for name in ("cells", "note", "seen")}
        act = withdrawal.give_up if form.cleaned_data["act"] == Action.SUPPRESS else withdrawal.withdraw
        return act(case, **values, by=request.user, now=timezone.now())

    context = {
        "title": _("Withdraw cells"),
        "lead": _("Whatever was decided about a withdrawn cell in its latest round no longer counts."),
        "back": case.get_absolute_url(),
        "back_label": case,
    }
    return send_after_preview(request, form, send, "cases/sending.html", context)


@allow(Role.OFFICER)
def record_withdrawal(request: SignedIn, reference: str) -> HttpResponse:
    party, message = request.user.party, cited_message(request)
    case = readable_or_404(request.user, Request, reference=reference, recipient=party, sender__hosted=False)
    found = notices.in_message(message, case.sender) if message else notices.Notices()
    named = cell_matching.removal_targets(found, case.sender)
    form = RecordWithdrawalForm(case, *posted(request), named=named)
    if form.is_valid():
        with errors_to(form):
            values = {name: form.cleaned_data[name] for name in ("cells", "note", "seen")}
            withdrawal.record(
                case,
                **values,
                out_of_service=form.given_up(),
                message=message,
                by=request.user,
                now=timezone.now(),
            )
            messages.success(request, _("The withdrawal is recorded."))
            return redirect(case)
    context = {
        "title": _("Record a withdrawal"),
        "lead": str(say("withdrawal_page.tick", party=case.sender)),
        "button": _("Record"),
    }
    return form_page(request, case, form=form, **context)
