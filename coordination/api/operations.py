"""The operations of /api/v1/."""

from functools import cache
from typing import Any, Literal

from django.core.exceptions import RequestDataTooBig, ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django_filters import FilterSet
from ninja import Header, NinjaAPI, Query, Status, errors
from ninja.security import HttpBearer

from coordination.api import schemas, submissions, tokens
from coordination.arrangement.check import assess_many
from coordination.assessments.context import context_on
from coordination.cases import references
from coordination.formats.cell_table.results import result_json
from coordination.formats.problems import BadInput, Problem
from coordination.formats.reply.conditions import LIMITS, limits_from_json
from coordination.pages.responses import download
from coordination.parties.access import SignedIn
from coordination.parties.models import Role, User
from coordination.parties.visibility import readable, readable_or_404
from coordination.register import listing, network
from coordination.requests import files, replies
from coordination.requests.approvals import AwaitsApproval
from coordination.requests.decisions import Decision
from coordination.requests.filters import RequestFilter
from coordination.requests.models import Request
from coordination.requests.review import background, reviews
from coordination.requests.summary import summaries, summary


class Bearer(HttpBearer):
    def __init__(self, role: Role) -> None:
        super().__init__()
        self.role = role

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        user = tokens.user_of(token, timezone.now())
        if user and not user.may(self.role):
            raise errors.HttpError(403, f"This needs the role {self.role}.")
        if user:
            request.user = user
        return user


VIEWER, OFFICER = Bearer(Role.VIEWER), Bearer(Role.OFFICER)
REFUSALS = {frozenset({400, 401, 403, 404, 409, 413, 422}): schemas.Faults}

api = NinjaAPI(
    title="coordination", version="1", urls_namespace="api-v1", auth=OFFICER, docs_url=None, openapi_url=None
)


@api.post("/assess", response={200: schemas.Results, **REFUSALS}, operation_id="assess")
def assess(request: SignedIn, body: schemas.Cells) -> dict[str, Any]:
    """Checks cells of either country, and stores nothing."""
    context = context_on(timezone.localdate())
    entries = submissions.read(body.cells, request.user.party, context)
    cells = [entry.cell for entry in entries if entry.cell]
    as_a_network = network.warnings(request.user.party, cells, timezone.localdate())
    warnings = ([*entry.warnings, *more] for entry, more in zip(entries, as_a_network, strict=True))
    checked = zip(cells, assess_many(cells, context), warnings, strict=True)
    return {"cells": [result_json(*each) for each in checked]}


@api.post("/requests", response={200: schemas.Submitted, **REFUSALS}, operation_id="submit", by_alias=True)
def submit(
    request: SignedIn,
    body: schemas.Submit,
    key: str = Header(alias="Idempotency-Key", pattern=r"^[ -~]{1,200}$"),
) -> dict[str, Any]:
    """Assesses, stores and queues a request. A retry with the same key gives the same request."""
    done = submissions.submit_once(body, key, by=request.user, now=timezone.now())
    requests = [summary(case) for case in submissions.requests_of(done)]
    return {
        "request": requests[0] if requests else None,
        "requests": requests,
        "warnings": [str(warning) for warning in done.warnings],
    }


@api.get(
    "/requests", response={200: schemas.Requests, **REFUSALS}, operation_id="list", auth=VIEWER, by_alias=True
)
def request_list(request: SignedIn, query: Query[schemas.RequestQuery]) -> dict[str, Any]:
    """The requests, oldest first."""
    cases = _filtered(RequestFilter(query.model_dump(), readable(request.user, Request), request=request))
    page = cases.order_by("pk")[query.offset : query.offset + query.limit]
    return {"count": cases.count(), "requests": summaries(page, request.user.party)}


@api.get(
    "/requests/{reference}",
    response={200: schemas.Request, **REFUSALS},
    operation_id="show",
    auth=VIEWER,
    by_alias=True,
)
def show(request: SignedIn, reference: str) -> dict[str, Any]:
    """One request, by either Party's reference."""
    return summary(_request(request, reference), request.user.party)


@api.post(
    "/requests/{reference}/replies",
    response={200: schemas.Request, **REFUSALS},
    operation_id="reply",
    by_alias=True,
)
def reply(request: SignedIn, reference: str, body: schemas.Reply) -> dict[str, Any]:
    """Records the reply to a request of ours from a Party that is not hosted."""
    case, now = _request(request, reference), timezone.now()
    limits = limits_from_json(body.model_dump(include={limit.name for limit in LIMITS}))
    decision, received_on = (
        Decision(body.outcome, body.text, limits),
        body.received_on or timezone.localdate(now),
    )
    replies.record_for(case, body.cells or (), decision, received_on=received_on, by=request.user, now=now)
    return summary(case, request.user.party)


@api.get(
    "/requests/{reference}/review",
    response={200: schemas.Review, 202: schemas.Progress, **REFUSALS},
    operation_id="review",
    auth=VIEWER,
)
def review(request: SignedIn, reference: str) -> Status[dict[str, Any]]:
    """For a request to us: effects and suggested answers. After a 202, ask again in a moment."""
    case = _request(request, reference)
    if case.recipient != request.user.party:
        raise ValidationError(f"{case} is a request of ours. Only a request to us can be reviewed.")
    found = background.at_hand(case, timezone.now())
    if found.missing:
        return Status(202, background.progress(found))
    return Status(200, reviews.as_json(found.rows()))


_FILE: dict[str, Any] = {"responses": {200: {"content": {"application/octet-stream": {}}}}}


@api.get("/requests/{reference}/export", operation_id="export", auth=VIEWER, openapi_extra=_FILE)
def export(
    request: SignedIn,
    reference: str,
    format: Literal["itu", "itu-xml", "xlsx", "pdf"],
    round: int | None = None,
) -> HttpResponse:
    """One of a request's files, by default of its latest round."""
    rounds = _request(request, reference).rounds
    found = rounds.latest("number") if round is None else get_object_or_404(rounds, number=round)
    file = files.export(found, format)
    return download(file.data, file.name)


@api.get("/register", response={200: schemas.Register, **REFUSALS}, operation_id="register", auth=VIEWER)
def register(request: SignedIn, query: Query[schemas.RegisterQuery]) -> dict[str, Any]:
    """The cells of both countries that the token's Party knows."""
    cells = _filtered(listing.CellFilter(query.model_dump(), listing.register_of(request.user.party)))
    page = listing.with_results(cells)[query.offset : query.offset + query.limit]
    return {"count": cells.count(), "cells": [listing.cell_json(cell) for cell in page]}


@api.get("/openapi.json", auth=VIEWER, include_in_schema=False)
def description(request: SignedIn) -> dict[str, Any]:
    return openapi()


@cache
def openapi() -> dict[str, Any]:
    return api.get_openapi_schema(path_prefix="/api/v1/")


def _request(request: SignedIn, reference: str) -> Request:
    case = references.find(reference)
    return readable_or_404(request.user, Request, pk=case.pk if case else None)


def _filtered(found: FilterSet) -> QuerySet[Any]:
    if not found.is_valid():
        raise BadInput(Problem(text, column=name) for name, texts in found.errors.items() for text in texts)
    return found.qs


def _refuse(request: HttpRequest, error: Any) -> HttpResponse:
    """Every refusal has one shape."""
    match error:
        case BadInput():
            status, problems = 422, list(error.problems)
        case AwaitsApproval():
            status, problems = 409, [Problem(str(error.message))]
        case ValidationError():
            status, problems = 422, [Problem(text) for text in error.messages]
        case errors.ValidationError():
            status, problems = 422, [Problem(e["msg"], ".".join(map(str, e["loc"]))) for e in error.errors]
        case submissions.KeyReused():
            status, problems = 409, [Problem("This Idempotency-Key was used for other cells.")]
        case RequestDataTooBig():
            status, problems = 413, [Problem("The body is too large. Send fewer cells at a time.")]
        case errors.HttpError():
            status, problems = error.status_code, [Problem(str(error.message))]
        case _:
            status, problems = 404, [Problem("There is no such request or round.")]
    return api.create_response(
        request, {"errors": [problem.as_json() for problem in problems]}, status=status
    )


_REFUSED = (BadInput, ValidationError, RequestDataTooBig, Http404, submissions.KeyReused)
for _kind in (*_REFUSED, errors.ValidationError, errors.HttpError):
    api.add_exception_handler(_kind, _refuse)
