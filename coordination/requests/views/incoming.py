"""What the recipient does: enter a request, answer it, and record a new round."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases.arrival import Arrival
from coordination.cases.views.case import cited_message
from coordination.cases.views.sending import announce_sent
from coordination.formats.exchange import Submission
from coordination.mail import outbox
from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import download, form_page
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable, readable_or_404
from coordination.register.inputs.cell_form import CellForm
from coordination.requests import approvals, replies
from coordination.requests.decisions import Decisions
from coordination.requests.forms import AnswerForm, EnterForm, RestartForm
from coordination.requests.incoming import entering, notices
from coordination.requests.models import Request, Status
from coordination.requests.reply_letter import ReplyLetter
from coordination.requests.views.review import accepted


def get_request_to_us(request: SignedIn, reference: str, **conditions: object) -> Request:
    party = request.user.party
    return readable_or_404(request.user, Request, reference=reference, recipient=party, **conditions)


@allow(Role.OFFICER)
def answer(request: SignedIn, reference: str) -> HttpResponse:
    case = get_request_to_us(request, reference)
    asked = readable(request.user, approvals.open_for(case)).first()
    suggested = {**(approvals.decisions_of(asked) if asked else {}), **accepted(request, case)}
    form = AnswerForm(case, *posted(request), suggested=suggested, initial={"note": asked and asked.note})
    ready = None
    if form.is_valid():
        with errors_to(form):
            values = form.cleaned_data
            ready = replies.write(case, values["decisions"], note=values["note"], now=timezone.now())
            if "send" in request.POST and request.POST.get("previewed") == ready.digest:
                return _send_reply(request, ready, values["decisions"], values["seen"])
    for file in ready.attachments if ready else ():
        if file.name == request.POST.get("download"):
            return download(file.data, f"preview-{file.name}")
    context = {
        "case": case,
        "form": form,
        "preview": None if form.errors else ready,
        "changed": "send" in request.POST,
        "by_hand": not (outbox.configured() or case.sender.hosted),
        "approval": asked,
        "back": case.get_absolute_url(),
        "back_label": case,
    }
    return render(request, "requests/answer.html", context)


def _send_reply(request: SignedIn, ready: ReplyLetter, decisions: Decisions, seen: int) -> HttpResponse:
    case, by, now = ready.case, request.user, timezone.now()
    if approvals.required(by.party):
        return redirect(approvals.ask_for_reply(ready, by=by, now=now, seen=seen))
    letter = replies.answer(
        case, decisions, note=ready.note, previewed=ready.digest, seen=seen, by=by, now=now
    )
    announce_sent(request, letter)
    return redirect(case)


@allow(Role.OFFICER)
def enter(request: SignedIn) -> HttpResponse:
    party, message = request.user.party, cited_message(request)
    sender = party.neighbour()
    initial = {"received_on": timezone.localdate(message.arrived_at if message else None)}
    form = EnterForm(*posted(request), holder=party, initial=initial)
    found = notices.in_message(message, sender, (*notices.FORMS, "table")) if message else notices.Notices()
    typed = request.method == "POST" and "table" not in form.files and "attached" not in request.POST
    cell_form = CellForm(request.POST if typed else None, party=party, country=sender.code)
    if form.is_valid() and (not typed or cell_form.is_valid()):
        values = form.cleaned_data
        arrival = Arrival(
            sender=sender,
            on=values["received_on"],
            message=message,
            by=request.user,
            document=values["document"],
            source=values["table"],
        )
        with errors_to(form):
            if file := arrival.source:
                read = form.read(file.name, file.data, partial(notices.read_file, on=arrival.on))
                cells = entering.notices_of(read, sender)
            elif typed:
                cells = entering.notices_of(Submission(entries=(cell_form.entry,)), sender)
            else:
                cells = found
            theirs = values["their_reference"] or found.reference
            return redirect(
                entering.enter(cells, arrival, their_reference=theirs, now=timezone.now()).request
            )
    context = {"form": form, "cell_form": cell_form, "sender": sender, "message": message, "found": found}
    back = reverse("cases:message", args=[message.pk]) if message else reverse("requests:list")
    return render(request, "requests/enter.html", context | {"back": back})


@allow(Role.OFFICER)
def add_cell(request: SignedIn, reference: str, number: int) -> HttpResponse:
    case = get_request_to_us(request, reference, sender__hosted=False)
    round = get_object_or_404(case.rounds, number=number)
    form = CellForm(*posted(request), party=case.recipient, country=case.sender_id)
    if form.is_valid():
        with errors_to(form):
            entering.add_cell(round, form.entry, by=request.user, now=timezone.now())
            return redirect(case)
    title = _("Enter another cell of round {number}").format(number=number)
    return form_page(
        request, case, "requests/cell_form.html", case=case, form=form, title=title, button=_("Check and add")
    )


@allow(Role.OFFICER)
def restart(request: SignedIn, reference: str) -> HttpResponse:
    case, message = get_request_to_us(request, reference, sender__hosted=False), cited_message(request)
    cells = [cell for cell in case.cells() if cell.status != Status.WAITING]
    initial = {
        "cells": [cell.pk for cell in cells if cell.status == Status.QUESTION],
        "received_on": timezone.localdate(message.arrived_at if message else None),
    }
    form = RestartForm(case, cells, *posted(request), initial=initial)
    if form.is_valid():
        with errors_to(form):
            on = form.cleaned_data["received_on"]
            arrival = Arrival(sender=case.sender, on=on, message=message, by=request.user)
            entering.restart(case, form.cleaned_data["cells"], arrival, now=timezone.now())
            return redirect(case)
    lead = _(
        "They have answered our question, or ask again. The period for our reply starts anew for these cells."
    )
    return form_page(
        request, case, form=form, title=_("Record a new round"), lead=lead, button=_("Start the round")
    )
