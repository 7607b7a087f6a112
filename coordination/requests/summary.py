"""A request as the JSON that the command line and the API give."""

from datetime import date, datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from coordination.arrangement.clock import Clock
from coordination.parties.models import Party
from coordination.requests import conditions
from coordination.requests.models import Request


def summaries(cases: QuerySet[Request], party: Party | None = None) -> list[dict[str, Any]]:
    loaded = cases.select_related("sender").prefetch_related("rounds__cells")
    return [summary(case, party) for case in loaded.iterator(chunk_size=200)]


def summary(case: Request, party: Party | None = None) -> dict[str, Any]:
    """Conditions are judged by what `party` knows: by default the requester, if it is hosted."""
    rounds = {round.pk: round for round in case.rounds.all()}
    dates = {pk: _dates(round.clock) for pk, round in rounds.items()}
    cells = [(cell, round) for round in rounds.values() for cell in round.cells.all()]
    first_seen = {cell.ref: None for cell, _round in cells}  # a cell keeps its place from round to round
    current = {cell.ref: (cell, round) for cell, round in cells if cell.current}
    limited = [cell for cell, _round in current.values() if cell.limits]
    unmet = (
        conditions.unmet(limited, party or case.hosted_parties[0], timezone.localdate()) if limited else {}
    )
    return {
        "reference": case.reference,
        "their_reference": case.their_reference or None,
        "from": case.sender_id,
        "to": case.recipient_id,
        **_dates(case),
        "held": any(round.hold for round in rounds.values()),
        "cells": [
            {
                "ref": cell.ref,
                "status": cell.status,
                "round": round.number,
                **dates[round.pk],
                "decided_at": _iso(cell.decided_at),
                "text": cell.text,
                "limits": cell.limits,
                "conditions_met": not unmet[cell.pk] if cell.pk in unmet else None,
                "not_checked": None if cell.submitted_id else cell.problem,
            }
            for cell, round in (current[ref] for ref in first_seen)
        ],
    }


def _dates(source: Clock | Request | None) -> dict[str, str | None]:
    return {name: _iso(getattr(source, name, None)) for name in ("received_on", "reminder_on", "last_day")}


def _iso(when: date | None) -> str | None:
    if isinstance(when, datetime):
        return timezone.localtime(when).isoformat(timespec="seconds")
    return when.isoformat() if when else None
