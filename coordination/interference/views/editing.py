"""Starting or entering a complaint, and changing its particulars and readings."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.cases.arrival import Arrival
from coordination.cases.views.case import cited_message
from coordination.formats.appendix10.exchange import Received, emission_texts
from coordination.formats.appendix10.report import USUAL_ACTION
from coordination.formats.readings.reader import reading_texts
from coordination.interference import editing, incoming
from coordination.interference.forms import (
    EditForm,
    EnterForm,
    ReadingForm,
    RemoveForm,
    StartForm,
    TableForm,
    UploadForm,
)
from coordination.interference.models import Draft, Subject
from coordination.interference.views.complaints import get_draft, get_subject
from coordination.pages.forms import errors_to, posted, refusal_as_message
from coordination.pages.responses import form_page
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.register.models import RegisteredCell
from coordination.words import say

WARNINGS_SHOWN = 10


def _editable(request: SignedIn, reference: str) -> Subject:
    subject = get_subject(request, reference)
    if not isinstance(subject, Draft) and subject.sender.hosted:
        raise Http404
    return subject


def _show_warnings(request: SignedIn, form: TableForm) -> None:
    for conversion in form.conversions:
        messages.info(request, str(conversion))
    for warning in form.warnings[:WARNINGS_SHOWN]:
        messages.warning(request, str(warning))


@allow(Role.OFFICER)
def start(request: SignedIn) -> HttpResponse:
    initial = {"action": USUAL_ACTION}
    form = StartForm(*posted(request), party=request.user.party, holder=request.user.party, initial=initial)
    if form.is_valid():
        with errors_to(form):
            victim = form.cleaned_data["victim"]
            draft = editing.start(
                form.emission, form.stated, form.readings, victim=victim, by=request.user, now=timezone.now()
            )
            _show_warnings(request, form)
            return redirect(draft)
    context = {
        "title": _("New complaint"),
        "lead": _("Start with what you know. It stays a private draft until you send it."),
        "button": _("Save the draft"),
        "back": reverse("interference:list"),
        "back_label": _("Complaints"),
    }
    return render(request, "interference/particulars.html", context | {"form": form})


@allow(Role.OFFICER)
def enter(request: SignedIn) -> HttpResponse:
    sender, message = request.user.party.neighbour(), cited_message(request)
    found = incoming.found_in(message, sender) if message else None
    initial: dict[str, Any] = {"received_on": timezone.localdate(message.arrived_at if message else None)}
    if found:
        initial |= {"their_reference": found.reference, **emission_texts(found.emission), **found.stated}
    form = EnterForm(*posted(request), party=None, holder=request.user.party, initial=initial)
    if form.is_valid():
        values = form.cleaned_data
        received = Received(
            reference=values["their_reference"],
            emission=form.emission,
            stated=form.stated,
            readings=form.readings or (found.readings if found else []),
        )
        document = values["document"] or values["table"]
        arrival = Arrival(
            sender=sender, on=values["received_on"], message=message, by=request.user, document=document
        )
        with errors_to(form):
            case = incoming.enter(received, arrival, now=timezone.now())
            _show_warnings(request, form)
            return redirect(case)
    context = {
        "title": say("complaint.enter_from", party=sender),
        "lead": _("Enter what their report says. You can add the readings and the rest afterwards."),
        "button": _("Open the complaint"),
        "back": reverse("cases:message", args=[message.pk]) if message else reverse("interference:list"),
        "back_label": _("The message") if message else _("Complaints"),
    }
    return render(request, "interference/particulars.html", context | {"form": form, "found": found})


@allow(Role.OFFICER)
def particulars(request: SignedIn, reference: str) -> HttpResponse:
    subject = _editable(request, reference)
    report = subject.report()
    initial = {
        **emission_texts(report.emission),
        **report.stated,
        "victim": report.victim and report.victim.ref,
    }
    party = subject.sender if isinstance(subject, Draft) else None
    form = EditForm(subject, *posted(request), party=party, report=report, initial=initial)
    if form.is_valid():
        with errors_to(form):
            values = {name: form.cleaned_data.get(name) for name in ("victim", "seen")}
            editing.describe(
                subject, form.emission, form.stated, **values, by=request.user, now=timezone.now()
            )
            return redirect(subject)
    return form_page(
        request, subject, "interference/particulars.html", form=form, title=_("Particulars"), button=_("Save")
    )


@allow(Role.OFFICER)
def add_reading(request: SignedIn, reference: str) -> HttpResponse:
    subject = _editable(request, reference)
    report = subject.report()
    last = reading_texts(report.judgement.readings[-1]) if report.judgement.points else {}
    initial = {
        "height_m": f"{report.treaty.measurement.height_m:g}",
        "bandwidth_mhz": last.get("bandwidth_mhz"),
    }
    form = ReadingForm(*posted(request), initial=initial)
    if form.is_valid():
        with errors_to(form):
            editing.add_readings(subject, [form.reading], by=request.user, now=timezone.now())
            if "another" not in request.POST:
                return redirect(subject)
            messages.success(
                request, _("Reading {number} is added.").format(number=len(subject.judgement.points))
            )
            return redirect(request.path)
    return form_page(request, subject, "interference/reading.html", form=form, title=_("Add a reading"))


@allow(Role.OFFICER)
def upload_readings(request: SignedIn, reference: str) -> HttpResponse:
    subject = _editable(request, reference)
    form = UploadForm(*posted(request), holder=request.user.party)
    if form.is_valid():
        with errors_to(form):
            editing.add_readings(
                subject, form.readings, **form.cleaned_data, by=request.user, now=timezone.now()
            )
            _show_warnings(request, form)
            return redirect(subject)
    context = {
        "title": _("Upload readings"),
        "lead": _("They are added to those already there. A reading that is there already is not doubled."),
        "button": _("Upload"),
    }
    return form_page(request, subject, "interference/upload.html", form=form, **context)


@allow(Role.OFFICER)
@require_POST
def remove_reading(request: SignedIn, reference: str) -> HttpResponse:
    subject = _editable(request, reference)
    form = RemoveForm(subject, request.POST)
    with refusal_as_message(request):
        if not form.is_valid():
            raise ValidationError(list(form.non_field_errors()) or _("There is no such reading."))
        editing.remove_reading(subject, **form.cleaned_data, by=request.user, now=timezone.now())
    return redirect(subject)


@allow(Role.OFFICER)
@require_POST
def name_source(request: SignedIn, reference: str) -> HttpResponse:
    draft = get_draft(request, reference)
    theirs = RegisteredCell.objects.filter(party=draft.sender, country=draft.sender.neighbour().code)
    ref = request.POST.get("source", "").replace("\0", "")
    with refusal_as_message(request):
        editing.name_source(draft, get_object_or_404(theirs, ref=ref) if ref else None)
    return redirect(f"{draft.get_absolute_url()}#sources")


@allow(Role.OFFICER)
def discard(request: SignedIn, reference: str) -> HttpResponse:
    draft = get_draft(request, reference)
    if request.method == "POST":
        with refusal_as_message(request):
            editing.discard(draft)
        return redirect("interference:list")
    lead = _("Its particulars and readings will be lost. Nothing has been sent.")
    return form_page(request, draft, title=_("Delete the draft?"), lead=lead, button=_("Delete"))
