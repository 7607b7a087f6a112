"""Reading requests: the list, a request, and one of its cells."""

from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.arrangement.assessment import PciUse
from coordination.arrangement.treaty import signed
from coordination.cases import timeline
from coordination.cases.forms import CaseForm
from coordination.cases.models import Responsibility
from coordination.cases.views.case import case_context, get_case
from coordination.formats.calculation.layout import parameters
from coordination.formats.cell_table.cells import COLUMNS
from coordination.mail import inbox
from coordination.mail.models import Outgoing
from coordination.pages.forms import refusal_as_message
from coordination.pages.responses import download, paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable
from coordination.register.comparison import differences
from coordination.requests import approvals, conditions, files, operator_names, replies
from coordination.requests.clock import mail_todo, receipt
from coordination.requests.filters import RequestFilter
from coordination.requests.forms import open_cells
from coordination.requests.models import Reply, Request, RequestedCell, Status
from coordination.requests.outgoing import adverse_replies
from coordination.requests.reply_letter import PDF_SUFFIX

CELLS_A_PAGE = 100


@allow(Role.VIEWER)
def request_list(request: SignedIn) -> HttpResponse:
    party = request.user.party
    ours = Responsibility.objects.filter(party=party).select_related("officer")
    cases = (
        readable(request.user, Request).prefetch_related(Prefetch("responsibilities", ours)).order_by("-pk")
    )
    violations = RequestedCell.objects.filter(
        Q(review__pci=PciUse.VIOLATION) | Q(review=None, submitted__pci=PciUse.VIOLATION),
        round__request=OuterRef("pk"),
        current=True,
    )
    found = RequestFilter(request.GET, cases.annotate(has_pci_violation=Exists(violations)), request=request)
    page = paged(request, found.qs, count_up_to=2000)
    names = operator_names.by_request(page)
    context = {
        "form": found.form,
        "page": page,
        "rows": [(case, names.get(case.pk, [])) for case in page],
        "neighbour": party.neighbour(),
    }
    return render(request, "requests/list.html", context)


@allow(Role.VIEWER)
def request_page(request: SignedIn, reference: str) -> HttpResponse:
    party = request.user.party
    case = get_case(request, reference, Request)
    rounds = list(case.rounds.all())
    running = set(case.cells().filter(status=Status.WAITING).values_list("round", flat=True))
    cells = case.cells().select_related("submitted", "review", "replaced_by").prefetch_related("replies")
    page = paged(request, cells, CELLS_A_PAGE)
    unmet = conditions.unmet(page, party, timezone.localdate())
    context = {
        "operators": operator_names.by_request([case]).get(case.pk),
        "is_requester": party == case.sender,
        "rounds": [
            {"round": r, "running": r.pk in running, "correctable": receipt.can_be_corrected(r)}
            for r in rounds
        ],
        "holds": {round.hold for round in rounds if round.hold} if party == case.sender else (),
        "page": page,
        "rows": [(cell, cell.assessment_of(party), unmet.get(cell.pk)) for cell in page],
        "has_open_cells": set(case.counts) != {Status.WITHDRAWN} or bool(open_cells(case)),
        "unchecked": case.cells().filter(submitted=None, status=Status.WAITING).count(),
        "adverse_replies": adverse_replies.in_words(
            list(adverse_replies.waiting(party).filter(cell__round__request=case)), case.recipient
        ),
        "formats": files.FORMATS,
        "approval": readable(request.user, approvals.open_for(case)).first(),
        "reply_letters": _reply_letters(case).defer("raw"),
        "amendments": case.amendments.filter(draft__party=party, draft__submitted_at=None),
        "delays": mail_todo.delay_reports(party).filter(case=case),
    }
    return render(request, "requests/request.html", case_context(request, case) | context)


@allow(Role.OFFICER)
@require_POST
def see_to(request: SignedIn, reference: str) -> HttpResponse:
    case = get_case(request, reference, Request)
    form = CaseForm(case, request.POST)
    with refusal_as_message(request):
        if not form.is_valid():
            raise timeline.out_of_date(case)
        adverse_replies.see_to(case, by=request.user, now=timezone.now(), seen=form.cleaned_data["seen"])
    return redirect(case)


def get_cell(case: Request, pk: int) -> RequestedCell:
    return get_object_or_404(RequestedCell, pk=pk, round__request=case)


@allow(Role.VIEWER)
def cell_page(request: SignedIn, reference: str, pk: int) -> HttpResponse:
    party = request.user.party
    case = get_case(request, reference, Request)
    cell = get_cell(case, pk)
    own = cell.assessment_of(party)
    is_requester = party == case.sender
    values = parameters(cell.cell, signed()) if cell.cell and not cell.problem else cell.given
    before = cell.previous.cell if cell.previous else None
    history = RequestedCell.objects.filter(round__request=case, ref=cell.ref).select_related("round")
    context: dict[str, object] = {
        "case": case,
        "cell": cell,
        "own": own,
        "unmet": conditions.unmet([cell], party, timezone.localdate()).get(cell.pk),
        "retractable": replies.retractable(party).filter(cell__in=history),
        "is_requester": is_requester,
        "parameters": {str(c.term): values[c.name] for c in COLUMNS if values.get(c.name)},
        "changes": differences(before, cell.cell) if before and cell.cell else None,
        "history": history.prefetch_related(Prefetch("replies", Reply.objects.order_by("pk"))),
    }
    if own:
        context["lines"] = [
            (_("Border"), own.assessment.border, cell.figures.border_dbuv_m),
            (_("Inner line"), own.assessment.inner, cell.figures.inner_dbuv_m),
        ]
    return render(request, "requests/cell.html", context)


@allow(Role.VIEWER)
def round_file(request: SignedIn, reference: str, number: int, form: str) -> HttpResponse:
    round = get_object_or_404(get_case(request, reference, Request).rounds, number=number)
    if form not in files.FORMATS:
        raise Http404
    file = files.export(round, form)
    return download(file.data, file.name)


def _reply_letters(case: Request) -> QuerySet[Outgoing]:
    sent = Outgoing.objects.filter(pk__in=case.letters.values("message"), kind="reply", cancelled_at=None)
    return sent.order_by("-pk")


@allow(Role.VIEWER)
def reply_file(request: SignedIn, reference: str, pk: int) -> HttpResponse:
    """A reply that release 1.0.0 sent has no PDF, and leads to its letter instead."""
    case = get_case(request, reference, Request)
    for file in inbox.attachments(get_object_or_404(_reply_letters(case), pk=pk)):
        if file.name.endswith(PDF_SUFFIX):
            return download(file.data, file.name)
    return redirect("cases:letter", case.reference, pk)
