"""The cells that rely on an operators' arrangement, and those that its lapse has exposed."""

from django.db.models import Exists, F, OuterRef, Q, QuerySet, TextField
from django.db.models.fields.json import KeyTextTransform, KeyTransform
from django.db.models.functions import Cast
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.operators.models import OperatorArrangement
from coordination.parties.models import Party
from coordination.register.models import COORDINATED, HistoryEntry, RegisteredCell, Standing


def relying_on(arrangement: OperatorArrangement, party: Party) -> QuerySet[RegisteredCell]:
    """A Party's cells that need no coordination, or changed under an agreement or round, by these levels."""
    changed = Q(standing__in=COORDINATED) & ~Q(assessment__digest=F("agreed__assessment__digest"))
    recorded = HistoryEntry.objects.filter(assessment=OuterRef("assessment"), within_agreed=True)
    changed |= Q(Exists(recorded), standing=Standing.WAITING)
    own = RegisteredCell.objects.filter(party=party, country=party.code)
    relying = own.filter(Q(standing=Standing.NOT_REQUIRED) | changed)
    # As text: a plain comparison would read a name such as "2027" as JSON's number.
    cited = Cast(KeyTextTransform("name", KeyTransform("deviation", "assessment__result")), TextField())
    return relying.alias(cited=cited).filter(cited=arrangement.name)


def exposed(party: Party) -> QuerySet[RegisteredCell]:
    """A Party's cells that need coordination since a lapse, and for which none has been asked."""
    return RegisteredCell.objects.filter(party=party, standing=Standing.NEEDS_COORDINATION).order_by("ref")


def exposed_by(arrangement: OperatorArrangement, party: Party) -> QuerySet[RegisteredCell]:
    return exposed(party).filter(assessment__lapse__arrangement=arrangement)


def headline(arrangement: object, count: int) -> str:
    if not count:
        return _("“%s” has lapsed: none of your cells needs coordination") % arrangement
    return ngettext(
        "“%(name)s” has lapsed: %(count)s cell now needs coordination",
        "“%(name)s” has lapsed: %(count)s cells now need coordination",
        count,
    ) % {"name": arrangement, "count": count}
