from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.assessments.models import StoredAssessment
from coordination.formats.text import fold
from coordination.operators.models import OperatorArrangement
from coordination.parties.fields import StatementField
from coordination.parties.models import Party, User


class Standing(models.TextChoices):
    NOT_REQUIRED = "not_required", _("No coordination needed")
    NEEDS_COORDINATION = "needs_coordination", _("Needs coordination")
    LEFT_OUT = "left_out", _("Left out of the request")
    WAITING = "waiting", _("Waiting")
    QUESTION = "question", _("Question open")
    AGREED = "agreed", _("Agreed")
    AGREED_WITH_CONDITIONS = "agreed_with_conditions", _("Agreed with conditions")
    COORDINATED_BY_SILENCE = "coordinated_by_silence", _("Coordinated by silence")
    REFUSED = "refused", _("Refused")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    OUT_OF_SERVICE = "out_of_service", _("Out of service")


COORDINATED = frozenset({Standing.AGREED, Standing.AGREED_WITH_CONDITIONS, Standing.COORDINATED_BY_SILENCE})
CLEARED = COORDINATED | {Standing.NOT_REQUIRED}  # on these an operator may put a station on the air
UNDER_WAY = frozenset({Standing.WAITING, Standing.QUESTION})


def searchable(*texts: str) -> str:
    """Text as searches compare it, the same on every database: "rujiena" finds Rūjiena."""
    return " ".join(map(fold, texts))


class KnownAs(models.Model):
    """The registered cell that an assessment is of. Without one, it is that of the ref that it states."""

    assessment = models.OneToOneField(
        StoredAssessment, primary_key=True, on_delete=models.CASCADE, related_name="known_as"
    )
    ref = models.TextField()
    given_ref = models.TextField()


class HistoryEntry(models.Model):
    """One change of a cell's standing or parameters. Entries are only ever added."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+", db_index=False)
    country = models.CharField(max_length=3)
    ref = models.TextField()
    assessment = models.ForeignKey(StoredAssessment, on_delete=models.PROTECT, related_name="+")
    standing = models.CharField(max_length=30, choices=Standing)
    reference = models.TextField(blank=True)
    note = StatementField(blank=True)
    limits = models.JSONField(default=dict)  # of its conditions
    within_agreed = models.BooleanField(default=False)
    vouched = models.BooleanField(default=False)  # an officer said that it meets its conditions in text
    imported = models.BooleanField(default=False)
    bounced = models.BooleanField(default=False)
    at = models.DateTimeField()
    recorded_at = models.DateTimeField()
    by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        indexes = [models.Index(fields=["party", "ref", "country"], name="history_of_a_cell")]


class RegisteredCell(models.Model):
    """A cell of either country, as the Party that keeps this register knows it."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    country = models.CharField(max_length=3)
    ref = models.TextField()
    given_ref = models.TextField(db_index=True)  # `ref` has a suffix if another cell had this one first
    assessment = models.ForeignKey(StoredAssessment, on_delete=models.PROTECT, related_name="+")
    standing = models.CharField(max_length=30, choices=Standing)
    reference = models.TextField(blank=True)
    note = StatementField(blank=True)
    limits = models.JSONField(default=dict)  # of its conditions
    since = models.DateTimeField(null=True)
    bounced = models.BooleanField(default=False)  # its request reached nobody
    # The agreement that holds, with the parameters as agreed. A later request leaves it in place.
    agreed = models.ForeignKey(HistoryEntry, null=True, on_delete=models.PROTECT, related_name="+")
    # Copied from the cell, for searches and maps.
    site = models.TextField(blank=True)
    operator = models.TextField(blank=True)
    latitude = models.FloatField()
    longitude = models.FloatField()
    low_mhz = models.FloatField()
    high_mhz = models.FloatField()
    search_text = models.TextField(blank=True)
    pcis = models.TextField(blank=True)  # with a space on both sides of each, to be searched whole
    # The method, terrain and border on which the sweep last looked at it. A new history entry empties it.
    rechecked_on = models.CharField(max_length=16, blank=True, default="")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["party", "country", "ref"], name="one_cell_a_ref")]
        indexes = [
            models.Index(fields=["party", "standing"], name="cells_by_standing"),
            models.Index(fields=["party", "rechecked_on"], name="cells_to_recheck"),
        ]

    def get_absolute_url(self) -> str:
        return reverse("register:cell", args=[self.pk])

    def history(self) -> models.QuerySet[HistoryEntry]:
        """Newest first."""
        entries = HistoryEntry.objects.filter(party_id=self.party_id, country=self.country, ref=self.ref)
        return entries.filter(still_of_its_cell()).order_by("-pk")

    def assessments(self) -> models.QuerySet[HistoryEntry, int]:
        """The keys of all its assessments, by which its rounds are found whatever ref they gave it."""
        return self.history().order_by().values_list("assessment", flat=True)


def still_of_its_cell() -> models.Q:
    """Leaves out an entry that release 1.0.0 made under another cell's ref. Its own cell has a copy."""
    return models.Q(assessment__known_as=None) | models.Q(assessment__known_as__ref=models.F("ref"))


class CellInDoubt(models.Model):
    """A cell that keeps its standing, but at which an officer should look."""

    class Kind(models.TextChoices):
        TWO_REQUESTS = "two_requests", _("Waits in more than one request")
        CONDITIONS = "conditions", _("Changed under conditions in text")

    cell = models.ForeignKey(RegisteredCell, on_delete=models.PROTECT, related_name="doubts")
    kind = models.CharField(max_length=20, choices=Kind)
    references = models.JSONField(default=list)  # of the requests
    settled_at = models.DateTimeField(null=True)
    settled_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["cell", "kind"], name="one_doubt_of_a_kind")]


class LapsedCell(models.Model):
    """The new assessment of a cell that needs coordination because an arrangement lapsed."""

    arrangement = models.ForeignKey(OperatorArrangement, on_delete=models.PROTECT, related_name="+")
    assessment = models.OneToOneField(StoredAssessment, on_delete=models.PROTECT, related_name="lapse")


class ChangedVerdict(models.Model):
    """The latest difference that a new method, terrain or border has made to a registered cell."""

    cell = models.OneToOneField(RegisteredCell, on_delete=models.CASCADE, related_name="+")
    before = models.ForeignKey(StoredAssessment, on_delete=models.PROTECT, related_name="+")
    after = models.ForeignKey(StoredAssessment, on_delete=models.PROTECT, related_name="+")
    cause = StatementField()
    consequence = StatementField(blank=True)
    found_at = models.DateTimeField()
    seen_at = models.DateTimeField(null=True)


class RememberedCover(models.Model):
    """A costly answer of `arrangement.cover`. It is no evidence: a missing row is worked out again."""

    key = models.CharField(primary_key=True, max_length=64)  # a digest of the whole question
    reason = StatementField(blank=True)
    needs_word = models.BooleanField()


class HeldTable(models.Model):
    """A table that is kept only while its form asks an officer what its columns mean."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    name = models.TextField()
    data = models.BinaryField()
    uploaded_at = models.DateTimeField()
