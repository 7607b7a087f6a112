"""Whom we write to at an operator, and whose mail is an operator's."""

from collections.abc import Sequence
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.arrangement.verdicts import name_key
from coordination.formats.text import one_line, printable
from coordination.mail import senders
from coordination.operators.models import Operator, OperatorEvent
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, User
from coordination.words import say


def writing_from(party: Party, address: str) -> Operator | None:
    """The Party's operator with this contact. An address that may be the neighbour's is never one."""
    if senders.may_be_from(party.neighbour(), address):
        return None
    operators = Operator.objects.filter(party=party)
    return next((each for each in operators if address.lower() in each.addresses), None)


def named(party: Party, name: str) -> Operator | None:
    """The Party's operator that is known by this name, however it is spelt."""
    operators = Operator.objects.filter(party=party)
    return next((each for each in operators if is_called(each, name)), None)


def is_called(operator: Operator, name: str) -> bool:
    return name_key(name) in map(name_key, operator.names)


@transaction.atomic
def save(
    operator: Operator,
    *,
    contacts: Sequence[tuple[str, str]],
    postal_address: str = "",
    language: str = "en",
    by: User,
    now: datetime,
) -> None:
    """`contacts` has each person's name and e-mail address."""
    lock_parties()
    names = {address.lower(): one_line(name) for name, address in contacts}
    if faults := [fault for address in names if (fault := _fault(operator, address))]:
        raise ValidationError({"contacts": faults})
    operator.contacts = [[name, address] for address, name in names.items()]
    operator.postal_address, operator.language = printable(postal_address).strip(), language
    operator.save(update_fields=["contacts", "postal_address", "language"])
    text = say("contacts.saved", addresses=list(names)) if names else say("contacts.none")
    OperatorEvent.objects.create(operator=operator, text=text, by=by, at=now)


def _fault(operator: Operator, address: str) -> str:
    ours = address in map(str.lower, operator.party.addresses)
    if ours or senders.may_be_from(operator.party.neighbour(), address):
        return _("{address} belongs to an administration.").format(address=address)
    other = writing_from(operator.party, address)
    if other and other != operator:
        return _("{address} is already a contact of {operator}.").format(address=address, operator=other)
    return ""
