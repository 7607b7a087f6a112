"""Figures for a period: requests each way, outcomes, days to reply, and silence."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from statistics import median

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.parties.models import Party
from coordination.requests.models import OUTCOMES, RequestedCell, Round, Status


@dataclass(frozen=True)
class Figures:
    """Of the rounds that one Party sent and the other received in the period, as they stand today."""

    requests: int
    later_rounds: int
    statuses: Counter[str]
    replaced: int  # cells sent again before any reply
    days_to_reply: list[int]
    late_replies: int
    silent_requests: int


def figures(sender: Party, first: date, last: date) -> Figures:
    rounds = Round.objects.filter(request__sender=sender, received_on__range=(first, last))
    cells = RequestedCell.objects.filter(round__in=rounds)
    rows = list(cells.values_list("status", "current", "decided_at", "round__received_on", "round__request"))
    counted = [status for status, current, *_rest in rows if current or status != Status.WAITING]
    return Figures(
        requests=rounds.filter(number=1).count(),
        later_rounds=rounds.exclude(number=1).count(),
        statuses=Counter(counted),
        replaced=len(rows) - len(counted),
        days_to_reply=[
            max((timezone.localdate(decided_at) - received_on).days, 0)
            for status, _current, decided_at, received_on, _request in rows
            if status in OUTCOMES and decided_at and received_on
        ],
        late_replies=cells.filter(replies__late=True).distinct().count(),
        silent_requests=len({row[-1] for row in rows if row[0] == Status.COORDINATED_BY_SILENCE}),
    )


def table(party: Party, first: date, last: date) -> dict[str, list[tuple[object, ...]]]:
    """Groups of rows: a label, the figure for our requests, and that for the neighbour's."""
    ours, theirs = (_labelled(figures(sender, first, last)) for sender in (party, party.neighbour()))
    return {
        group: [(label, value, theirs[group][label]) for label, value in rows.items()]
        for group, rows in ours.items()
    }


def _labelled(found: Figures) -> dict[str, dict[str, float | None]]:
    days = found.days_to_reply
    return {
        _("Requests"): {
            _("Requests received"): found.requests,
            _("Later rounds"): found.later_rounds,
            _("Requests with a cell that passed by silence"): found.silent_requests,
        },
        _("Cells"): {
            _("Cells asked for, in all rounds"): found.statuses.total() + found.replaced,
            **{str(status.label): found.statuses[status] for status in Status},
            _("Sent again before any reply"): found.replaced,
        },
        _("Days to reply"): {
            _("Median"): median(days) if days else None,
            _("Shortest"): min(days, default=None),
            _("Longest"): max(days, default=None),
            _("Cells with a late reply, not counted here"): found.late_replies,
        },
    }
