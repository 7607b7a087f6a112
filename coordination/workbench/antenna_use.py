"""Which cells and drafts were checked with a pattern of the library."""

from django.db.models import QuerySet

from coordination.assessments.models import LibraryAntenna
from coordination.drafts.models import Draft
from coordination.register.models import RegisteredCell, Standing


def cells_checked_with(antenna: LibraryAntenna) -> QuerySet[RegisteredCell]:
    cells = RegisteredCell.objects.filter(party=antenna.party_id, assessment__pattern=antenna.digest)
    return cells.exclude(standing=Standing.OUT_OF_SERVICE).order_by("ref")


def drafts_checked_with(antenna: LibraryAntenna) -> QuerySet[Draft]:
    drafts = Draft.objects.filter(party=antenna.party_id, submitted_at=None)
    return drafts.filter(cells__assessment__pattern=antenna.digest).distinct().order_by("pk")
