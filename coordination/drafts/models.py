from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.cell import Cell
from coordination.assessments.models import StoredAssessment
from coordination.operators.models import Operator
from coordination.parties.fields import StatementsField
from coordination.parties.models import Party, User


class Fate(models.TextChoices):
    """What submitting a draft does with a cell."""

    BLOCKED = "blocked", _("Blocks sending")
    CARRIED = "carried", _("In the request")
    FREED = "freed", _("No request needed")
    LEFT_OUT = "left_out", _("Left out")
    UNCHANGED = "unchanged", _("Not sent again")


class Draft(models.Model):
    """A list of cells, private to its Party, and read-only once submitted."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    name = models.TextField()
    edition = models.PositiveIntegerField(default=1, db_column="revision")  # every change raises it
    warnings = StatementsField(default=list)  # about the last file as a whole
    cautions = StatementsField(default=list)  # what the register said of its rows, set on submission
    queued = models.PositiveIntegerField(default=0)  # the cells of the last background check
    created_at = models.DateTimeField()
    changed_at = models.DateTimeField()
    changed_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(null=True)
    held_from = models.ForeignKey("self", null=True, on_delete=models.SET_NULL, related_name="held_back")
    # Whose list it is, where that is known. A row that states no operator is this one's.
    operator = models.ForeignKey(Operator, null=True, on_delete=models.SET_NULL, related_name="+")

    class Meta:
        db_table = "register_draft"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("drafts:draft", args=[self.pk])


class DraftCell(models.Model):
    draft = models.ForeignKey(Draft, on_delete=models.CASCADE, related_name="cells", db_index=False)
    position = models.PositiveIntegerField()
    ref = models.TextField()
    assessment = models.ForeignKey(StoredAssessment, on_delete=models.PROTECT, related_name="+")
    fingerprint = models.TextField()  # of the context under which it was checked
    warnings = StatementsField(default=list)  # the reader's; the check's are in the assessment
    # The officer's decisions. A reason holds only for the parameters for which it was given.
    added = models.BooleanField(default=False)
    moved = models.BooleanField(default=False)  # it is the registered cell with its ref, wherever that stood
    conditions_confirmed = models.BooleanField(default=False)  # it meets its agreement's conditions in text
    pci_reason = models.TextField(blank=True)
    leave_out_reason = models.TextField(blank=True)
    fate = models.CharField(max_length=10, choices=Fate, blank=True)  # set on submission
    proposed = StatementsField(default=list)  # the mends that an officer puts to the operator
    # The cell as its operator gave it, once an officer has altered it.
    given = models.ForeignKey(StoredAssessment, null=True, on_delete=models.PROTECT, related_name="+")
    # Copied from the cell, for searches.
    site = models.TextField(blank=True)
    operator = models.TextField(blank=True)

    class Meta:
        db_table = "register_draftcell"
        constraints = [models.UniqueConstraint(fields=["draft", "ref"], name="one_draft_cell_a_ref")]

    @property
    def given_cell(self) -> Cell | None:
        return self.given.cell if self.given else None


class DraftFile(models.Model):
    """A file from which cells of a draft came, byte for byte, and how it was read."""

    draft = models.ForeignKey(Draft, on_delete=models.CASCADE, related_name="files")
    name = models.TextField()
    data = models.BinaryField()
    refs = models.JSONField(default=list)  # of the cells that it gave
    account = models.JSONField(default=dict)  # of a table's sheets, rows and columns
    mapping = models.JSONField(default=dict)  # what an officer said of its headers
    stated = models.JSONField(default=dict)  # and of the values that it lacks
    notices = models.JSONField(default=list)  # what became of those that gave no cell
    remarks = models.JSONField(default=dict)  # the free text of each cell that waits to be completed, by ref
    uploaded_at = models.DateTimeField()
    uploaded_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")


class Chunk(models.Model):
    """Cells that wait for their check. The transaction that stores the results deletes it."""

    class Job(models.TextChoices):
        CHECK = "check"
        ACCEPT = "accept"  # first give each its cheapest change
        PROPOSE = "propose"  # put each one's changes to the operator

    draft = models.ForeignKey(Draft, on_delete=models.CASCADE, related_name="chunks")
    job = models.CharField(max_length=10, choices=Job, default=Job.CHECK)
    number = models.PositiveIntegerField()
    cells = models.JSONField()
    size = models.PositiveIntegerField()
    claimed_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)  # why the last try failed

    class Meta:
        db_table = "register_chunk"


class HeaderMapping(models.Model):
    """What an operator's own headers mean, as an officer once said."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    operator = models.TextField()
    columns = models.JSONField()  # each header's meaning
    stated = models.JSONField(default=dict)  # by column, the values that its lists lack
    saved_at = models.DateTimeField()

    class Meta:
        db_table = "register_headermapping"
        constraints = [models.UniqueConstraint(fields=["party", "operator"], name="one_mapping_an_operator")]


class Upload(models.Model):
    """An upload. It is saved only while it waits for an officer to say what its headers mean."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    draft = models.ForeignKey(Draft, null=True, on_delete=models.CASCADE, related_name="+")
    keep_others = models.BooleanField(default=False)
    own_only = models.BooleanField(default=False)
    name = models.TextField()
    data = models.BinaryField()
    uploaded_at = models.DateTimeField()

    class Meta:
        db_table = "register_upload"
