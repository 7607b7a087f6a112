"""Years of requests for the scale benchmark: ten made through the services, then copied in SQL."""

from dataclasses import replace
from datetime import datetime, timedelta

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Field, Model

from coordination.assessments.models import StoredAssessment
from coordination.cases import models as cases
from coordination.formats.exchange import Submission
from coordination.mail.models import Outgoing
from coordination.parties.models import User
from coordination.register.models import HistoryEntry, RegisteredCell
from coordination.requests import replies
from coordination.requests.clock import deadlines
from coordination.requests.models import Reply, Request, RequestedCell, Round
from coordination.requests.outgoing import submission
from coordination.site.demo.cast import cells

REQUESTS, CELLS = 10, 10  # in the block that is copied, and in each request
STRIDE = 1000  # between the keys of two copies
COPIED: list[type[Model]] = [
    StoredAssessment,
    HistoryEntry,
    RegisteredCell,
    Outgoing,
    cases.Case,
    Request,
    cases.Responsibility,
    cases.Letter,
    Round,
    RequestedCell,
    Reply,
    cases.Event,
]


def make_block(latvian: User, estonian: User, now: datetime) -> None:
    """One open request each way, and eight that are closed by a reply or by silence."""
    for number in range(REQUESTS):
        sender, recipient, ref = (
            (latvian, estonian, "LV-0101") if number % 2 else (estonian, latvian, "EE-0101")
        )
        [entry] = cells(ref)
        assert entry.cell
        refs = (f"{number}-{index}" for index in range(CELLS))
        listed = Submission(
            entries=tuple(replace(entry, ref=r, cell=replace(entry.cell, ref=r)) for r in refs)
        )
        sent = now - timedelta(10 if number >= REQUESTS - 2 else 100)
        round = submission.submit_cells(sender.party, listed, name="cells.csv", by=sender, now=sent)
        assert round
        if number < 6:
            agreed = {cell.pk: replies.Decision("agreed") for cell in round.cells.all()}
            replies.answer(round.request, agreed, by=recipient, now=sent + timedelta(20))
    deadlines.advance_due(now)


def grow(to_requests: int) -> None:
    first, last = Request.objects.count() // REQUESTS, to_requests // REQUESTS - 1
    copies = (
        f"WITH RECURSIVE copies(n) AS (SELECT {first} UNION ALL SELECT n + 1 FROM copies WHERE n < {last})"
    )
    quote = connection.ops.quote_name
    with transaction.atomic(), connection.cursor() as cursor:
        for model in COPIED:
            meta = model._meta
            fields, table = [field for field in meta.local_fields if field.concrete], quote(meta.db_table)
            columns = ", ".join(quote(str(field.column)) for field in fields)
            values = ", ".join(_in_copy(field) for field in fields)
            rows = f"FROM copies, {table} WHERE {quote(str(meta.pk.column))} < {STRIDE}"
            cursor.execute(f"{copies} INSERT INTO {table} ({columns}) SELECT {values} {rows}")
        for statement in connection.ops.sequence_reset_sql(no_style(), COPIED):
            cursor.execute(statement)
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")  # as its own daemon would have done over the years


def _in_copy(field: Field) -> str:
    column = connection.ops.quote_name(str(field.column))
    if field.primary_key or field.related_model in COPIED:
        return f"{column} + n * {STRIDE}"
    if field.name in ("reference", "ref", "message_id"):
        return f"n || '-' || {column}"
    # No measured page reads a letter's bytes, which would take gigabytes.
    return {"draft": "NULL", "raw": f"substr({column}, 1, 2000)"}.get(field.name, column)
