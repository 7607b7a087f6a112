"""The page on which a second person reads a request or a reply, and approves it or sends it back."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.cases.forms import text_area
from coordination.cases.views.sending import announce_sent
from coordination.mail import outbox
from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import download
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404
from coordination.requests import approvals, approving
from coordination.requests.models import Approval
from coordination.requests.outgoing import replacement
from coordination.requests.reply_letter import ReplyLetter


class DecisionForm(forms.Form):
    remark = text_area(gettext_lazy("If you send it back, what must change?"), required=False)


@allow(Role.VIEWER)
def page(request: SignedIn, pk: int) -> HttpResponse:
    approval, form = readable_or_404(request.user, Approval, pk=pk), DecisionForm(*posted(request))
    if approval.draft:
        edit = reverse("requests:submit", args=[approval.draft.pk])
    else:
        edit = reverse("requests:answer", args=[approval.request.reference if approval.request else ""])
    if form.is_valid() and "download" not in request.POST:
        with errors_to(form):
            return _act(request, approval, form.cleaned_data["remark"], edit)
        approval.refresh_from_db()
    is_open = approvals.open_approvals().filter(pk=pk).exists()
    context: dict[str, Any] = {
        "approval": approval,
        "title": approvals.title(approval),
        "form": form,
        "edit": edit,
        "is_open": is_open,
        "obstacles": [],
        "by_hand": not (outbox.configured() or approval.party.neighbour().hosted),
        "may_decide": is_open
        and approval.state in Approval.PENDING
        and approval.may_be_decided_by(request.user),
        **(_content(approval) if is_open else {}),
    }
    for file in (file for part in context.get("parts", ()) for file in part.attachments):
        if file.name == request.POST.get("download"):
            return download(file.data, f"preview-{file.name}")
    return render(request, "requests/approval.html", context)


def _act(request: SignedIn, approval: Approval, remark: str, edit: str) -> HttpResponse:
    by, now = request.user, timezone.now()
    if "approve" in request.POST:
        letter = approving.approve(approval, by=by, now=now)
        messages.success(request, _("Approved."))
        if letter:
            announce_sent(request, letter)
        return redirect(edit if approval.draft else approval.subject)  # a draft's leads on to its request
    if "withdraw" in request.POST:
        approvals.withdraw(approval, by=by, now=now)
    else:
        approvals.send_back(approval, remark=remark, by=by, now=now)
    return redirect(approval)


def _content(approval: Approval) -> dict[str, Any]:
    try:
        ready = approving.prepared(approval, timezone.now())
        if isinstance(ready, ReplyLetter):
            return {"preview": ready, "parts": [ready]}
        ready.write()
    except ValidationError as refusal:
        return {"obstacles": refusal.messages}
    replaced = replacement.to_replace(ready.plan.carried, but=ready.amended)
    return {"preview": ready, "parts": ready.parts, "plan": ready.plan, "replaced": replaced}
