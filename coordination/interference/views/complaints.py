"""The list of complaints, and the page of one, sent or still a draft."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from coordination.arrangement.measurement import compare, span_text
from coordination.cases.views.case import case_context, get_case
from coordination.formats.appendix10 import report as appendix10
from coordination.formats.readings.reader import write_readings
from coordination.interference import map_features, reporting, steps, suspects
from coordination.interference.forms import ComplaintFilter
from coordination.interference.models import Complaint, Draft, Stage, Subject
from coordination.pages.responses import download, paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable, readable_or_404

PREDICTED_COLUMNS = 3
_NEXT = {
    Stage.REPORTED: steps.ACKNOWLEDGE,
    Stage.ACKNOWLEDGED: steps.MEASURES,
    Stage.MEASURES_TAKEN: steps.CLOSE,
}


def get_draft(request: SignedIn, reference: str) -> Draft:
    number = reference.removeprefix(Draft.PREFIX)
    if number == reference or not number.isdecimal() or len(number) > 17:
        raise Http404
    return readable_or_404(request.user, Draft, pk=number)


def get_subject(request: SignedIn, reference: str) -> Subject:
    if reference.startswith(Draft.PREFIX):
        return get_draft(request, reference)
    return get_case(request, reference, Complaint)


@allow(Role.VIEWER)
def complaint_list(request: SignedIn) -> HttpResponse:
    party = request.user.party
    found = ComplaintFilter(
        request.GET, readable(request.user, Complaint).defer("judged").order_by("-pk"), request=request
    )
    drafts = readable(request.user, Draft).filter(sent_as=None).defer("judged").select_related("created_by")
    context = {
        "form": found.form,
        "page": paged(request, found.qs),
        "drafts": drafts.order_by("-pk"),
        "neighbour": party.neighbour(),
    }
    return render(request, "interference/list.html", context)


@allow(Role.VIEWER)
def complaint_page(request: SignedIn, reference: str) -> HttpResponse:
    subject = get_subject(request, reference)
    if isinstance(subject, Draft):
        if subject.sent_as:
            return redirect(subject.sent_as)
        context = {"draft": subject, "obstacles": reporting.obstacles(subject)}
        return render(request, "interference/draft.html", context | _findings(request, subject))
    context = {
        "to_take": steps.to_take(subject, request.user.party),
        "to_record": steps.to_record(subject),
        "next_step": _NEXT.get(Stage(subject.stage)),
        "acknowledgement": steps.unrecorded_acknowledgement(subject),
        "latest": subject.events.filter(kind__in=steps.STEPS).exclude(reason="").order_by("pk").last(),
    }
    context |= case_context(request, subject) | _findings(request, subject)
    return render(request, "interference/complaint.html", context)


def _findings(request: SignedIn, subject: Subject) -> dict[str, Any]:
    """What interference/findings.html needs."""
    report, problem = subject.report(), ""
    judgement = report.judgement
    try:
        ranked = suspects.rank(report, request.user.party, timezone.now())
    except ValidationError as refusal:  # the terrain cannot be read
        ranked, problem = [], " ".join(refusal.messages)
    likeliest, page = ranked[:PREDICTED_COLUMNS], paged(request, judgement.points)
    return {
        "subject": subject,
        "may_edit": request.user.is_officer and subject.is_editable,
        "report": report,
        "judgement": judgement,
        "rule": report.treaty.measurement,
        "span": span_text(judgement.span_m),
        "levels": compare(judgement, report.treaty, report.recipient),
        "ranked": ranked,
        "ranking_problem": problem,
        "suspected": report.treaty.country(report.recipient),
        "likeliest": likeliest,
        "page": page,
        "rows": [(p, [each.suspect.predicted_dbuv_m.get(p.number) for each in likeliest]) for p in page],
        "features": map_features.features(report, ranked),
        "sections": appendix10.sections(report),
        "formats": reporting.FORMATS,
    }


@allow(Role.VIEWER)
def file(request: SignedIn, reference: str, form: str) -> HttpResponse:
    subject = get_subject(request, reference)
    if form not in reporting.FORMATS:
        raise Http404
    written = reporting.FORMATS[form].file(subject.report())
    return download(written.data, written.name, written.content_type)


@allow(Role.VIEWER)
def template(request: SignedIn) -> HttpResponse:
    return download(write_readings([]), "readings.csv", "text/csv; charset=utf-8")
