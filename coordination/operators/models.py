from datetime import date, timedelta

from django.db import models
from django.urls import reverse

from coordination.parties.fields import StatementField
from coordination.parties.models import Party, User
from coordination.treaty.models import SignedPaper
from coordination.words import figure


def megahertz(low: float, high: float) -> str:
    return f"{figure(low)}–{figure(high)} MHz"


class Range(models.Model):
    low_mhz = models.FloatField()
    high_mhz = models.FloatField()

    class Meta:
        abstract = True

    @property
    def range(self) -> str:
        return megahertz(self.low_mhz, self.high_mhz)


class Language(models.TextChoices):
    """Each under its own name, which is never translated."""

    ENGLISH = "en", "English"
    LATVIAN = "lv", "Latviešu"
    ESTONIAN = "et", "Eesti"


class Operator(models.Model):
    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")  # its country's
    name = models.CharField(max_length=100)  # as in the cell table's column
    other_names = models.TextField(blank=True)  # one a line: earlier names and other spellings
    # These three are for those who keep its records.
    contacts = models.JSONField(default=list)  # each person's name and e-mail address, as a pair
    postal_address = models.TextField(blank=True)
    language = models.CharField(max_length=2, choices=Language, default=Language.ENGLISH)  # of letters to it

    class Meta:
        db_table = "register_operator"
        ordering = ["party", "name"]
        constraints = [models.UniqueConstraint(fields=["party", "name"], name="one_operator_a_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("operators:operator", args=[self.pk])

    @property
    def names(self) -> list[str]:
        return [self.name, *self.other_names.splitlines()]

    @property
    def addresses(self) -> list[str]:
        return [address for _name, address in self.contacts]


class Right(Range):
    """A right of use. Both of its dates are included."""

    operator = models.ForeignKey(Operator, on_delete=models.CASCADE, related_name="rights")
    starts_on = models.DateField()
    ends_on = models.DateField(null=True)
    exclusive = models.BooleanField()
    licence = models.CharField(max_length=100, blank=True)
    warn_on = models.DateField(null=True, db_index=True)  # when the next warning of its expiry is due

    class Meta:
        db_table = "register_right"
        ordering = ["low_mhz", "starts_on", "pk"]


class OperatorArrangement(models.Model):
    """An arrangement between operators (4.1). Its terms are fixed by the first consent."""

    name = models.CharField(max_length=100, unique=True)  # by which assessments cite it
    starts_on = models.DateField()
    ends_on = models.DateField(null=True)
    border_dbuv_m = models.FloatField()
    inner_dbuv_m = models.FloatField()
    document = models.ForeignKey(SignedPaper, on_delete=models.PROTECT, related_name="+")
    edition = models.PositiveIntegerField(default=1)  # so that nobody consents to terms they have not seen
    terminated_on = models.DateField(null=True)  # the first day without it, if it was ended early
    # The sweep's memory.
    was_in_force = models.BooleanField(default=False)
    review_on = models.DateField(null=True, db_index=True)
    warn_on = models.DateField(null=True, db_index=True)

    class Meta:
        db_table = "register_operatorarrangement"
        ordering = ["-starts_on", "-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("operators:arrangement", args=[self.pk])

    @property
    def last_day(self) -> date | None:
        early = self.terminated_on and self.terminated_on - timedelta(1)
        return min(filter(None, (self.ends_on, early)), default=None)

    def is_over(self, day: date) -> bool:
        return day > (self.last_day or day)


class Participant(Range):
    arrangement = models.ForeignKey(
        OperatorArrangement, on_delete=models.CASCADE, related_name="participants"
    )
    operator = models.ForeignKey(Operator, on_delete=models.PROTECT, related_name="participations")

    class Meta:
        db_table = "register_participant"
        ordering = ["pk"]


class Consent(models.Model):
    arrangement = models.ForeignKey(OperatorArrangement, on_delete=models.PROTECT, related_name="consents")
    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    given_on = models.DateField()

    class Meta:
        db_table = "register_consent"
        constraints = [models.UniqueConstraint(fields=["arrangement", "party"], name="one_consent_a_party")]


class OperatorEvent(models.Model):
    """A line in the history of an operator or of an arrangement. Append-only."""

    operator = models.ForeignKey(Operator, null=True, on_delete=models.CASCADE, related_name="events")
    arrangement = models.ForeignKey(
        OperatorArrangement, null=True, on_delete=models.CASCADE, related_name="events"
    )
    text = StatementField()
    paper = models.ForeignKey(
        SignedPaper, null=True, on_delete=models.PROTECT, related_name="+", db_column="letter_id"
    )
    by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        db_table = "register_operatorevent"
        ordering = ["-pk"]
