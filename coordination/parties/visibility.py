"""What a user may read. A view gets its rows from here, and never filters by Party itself.

Roles are in `access`. A table that has no rule here cannot be read.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import Model, Q, QuerySet
from django.shortcuts import get_object_or_404

from coordination.parties.models import User

Row = TypeVar("Row", bound=Model)
Rule = Callable[[User], Q]


def _both_parties(_user: User) -> Q:
    return Q()


def _own_party(path: str = "party") -> Rule:
    return lambda user: Q(**{path: user.party_id})


def _own_party_or_none(path: str) -> Rule:
    return lambda user: Q(**{path: user.party_id}) | Q(**{f"{path}__isnull": True})


def _either_side(case: str = "") -> Rule:
    return lambda user: Q(**{f"{case}sender": user.party_id}) | Q(**{f"{case}recipient": user.party_id})


def _events(event: str = "") -> Rule:
    return lambda user: _either_side(f"{event}case__")(user) & _own_party_or_none(f"{event}private_to")(user)


RULES: dict[str, Rule] = {
    "api.Token": lambda user: Q(user__party=user.party_id) if user.is_admin else Q(user=user),
    "applications.Application": _own_party("sender"),
    "interference.Complaint": _either_side(),
    "interference.Draft": _own_party("sender"),
    "requests.Request": _either_side(),
    "requests.Round": _either_side("request__"),
    "requests.RequestedCell": _either_side("round__request__"),
    "requests.Consultation": _own_party("request__recipient"),
    "requests.Sending": _own_party("draft__party"),
    "requests.Approval": _own_party(),
    "requests.Gap": _own_party(),
    "drafts.Draft": _own_party(),
    "drafts.DraftCell": _own_party("draft__party"),
    "drafts.DraftFile": _own_party("draft__party"),
    "drafts.HeaderMapping": _own_party(),
    "drafts.Upload": _own_party(),
    "register.HeldTable": _own_party(),
    "register.RegisteredCell": _own_party(),
    "register.ChangedVerdict": _own_party("cell__party"),
    "register.HistoryEntry": _own_party(),
    "assessments.StoredAssessment": _own_party(),
    "assessments.LibraryAntenna": _own_party(),
    "operators.Operator": _both_parties,
    "operators.Right": _both_parties,
    "operators.OperatorArrangement": _both_parties,
    # An operator's history is for those who keep its records. An arrangement's is for both Parties.
    "operators.OperatorEvent": lambda user: (
        Q(operator=None) | Q(operator__party=user.party_id) | Q(operator__party__hosted=False)
    ),
    "cases.Case": _either_side(),
    "cases.Event": _events(),
    "cases.Document": _events("event__"),
    "cases.Letter": _either_side("case__"),
    "mail.Incoming": _own_party(),
    "mail.Outgoing": _own_party(),
    "mail.OwnWording": _own_party(),
    "mail.Upload": lambda user: Q(user=user),
    "treaty.Proposal": _both_parties,
    "parties.Party": lambda user: Q(pk=user.party_id) | Q(hosted=False),  # its page of settings
    "treaty.ProposalEvent": _both_parties,
    "treaty.BorderChange": lambda user: Q(party=user.party_id) | Q(proposed_at__isnull=False),
    "parties.Stationery": _own_party(),
    "parties.User": _own_party(),
    "parties.LogEntry": _own_party_or_none("party"),
}


def readable(user: User, rows: type[Row] | QuerySet[Row]) -> QuerySet[Row]:
    found = rows if isinstance(rows, QuerySet) else rows._default_manager.all()
    return found.filter(RULES[found.model._meta.label](user))


def readable_or_404(user: User, rows: type[Row] | QuerySet[Row], /, **lookups: Any) -> Row:
    """What a user may not read is not found, so that nothing tells of it."""
    return get_object_or_404(readable(user, rows), **lookups)
