"""A Party's letterhead. Any PDF gives `of(party)` to the functions of `formats.pdf.letter`."""

from datetime import datetime

from django.db import transaction

from coordination.formats.pdf.letter import Letterhead
from coordination.parties import audit
from coordination.parties.models import Party, Stationery, User
from coordination.words import say


def of(party: Party) -> Letterhead:
    """Until an admin sets one, it is the administration's name alone."""
    own = Stationery.objects.filter(party=party).first() or Stationery()
    heading = own.heading or party.administration
    return Letterhead(heading, own.address, bytes(own.logo), own.signatory, own.signatory_title)


def is_set(party: Party) -> bool:
    return Stationery.objects.filter(party=party).exists()


@transaction.atomic
def change(head: Letterhead, *, by: User, now: datetime) -> None:
    Stationery.objects.update_or_create(party=by.party, defaults=vars(head))
    signatory = head.signatory or say("field_value.none")
    audit.record(by, say("letterhead.changed", signatory=signatory), now)
