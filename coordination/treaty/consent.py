"""Recording a Party's consent.

A hosted Party's own officer gives it. That of any other Party is recorded from its signed paper.
"""

from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from coordination.formats.mime import Attachment
from coordination.parties.models import Party, User
from coordination.treaty.models import SignedPaper
from coordination.words import say


@dataclass(frozen=True)
class DatedPaper:
    file: Attachment
    dated: date


def store_paper(file: Attachment) -> SignedPaper:
    return SignedPaper.objects.create(name=file.name, data=file.data)


def lock_treaty() -> None:
    """Until the transaction ends, holds back everyone else who would change what the Parties have agreed.

    Such steps are rare, and each reads many rows. They lock the only rows that always exist.
    """
    list(Party.objects.select_for_update(no_key=True).order_by("code"))


def speaks_for(user: User | None, party: Party) -> bool:
    """An officer acts for their own Party, and keeps the records of one that is not hosted."""
    return user is None or user.party_id == party.code or not party.hosted


def require_speaks_for(by: User | None, party: Party) -> None:
    if not speaks_for(by, party):
        raise ValidationError(str(say("consent.needs_own_officer", country=party)))


def require_authority(party: Party, *, by: User | None, paper: DatedPaper | None, today: date) -> None:
    """Refuses a step in a Party's name unless its own officer takes it or its paper is attached."""
    require_speaks_for(by, party)
    if paper is None and not party.hosted:
        raise ValidationError({"paper": say("consent.needs_paper", country=party)})
    if paper and paper.dated > today:
        raise ValidationError({"dated": _("This date is in the future.")})
