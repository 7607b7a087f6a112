"""What every kind of case has: a reference, two Parties and a timeline."""

from typing import Any, NoReturn, Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.module_loading import import_string

from coordination.mail.models import Incoming, Outgoing
from coordination.parties.fields import StatementField
from coordination.parties.models import Party, User


class Case(models.Model):
    """Both Parties may read it, unless one is both its sender and its recipient."""

    kind = models.CharField(max_length=20)  # a key of the setting CASE_KINDS
    reference = models.CharField(max_length=30, unique=True)
    their_reference = models.TextField(blank=True)  # that of the Party which is not hosted
    # An index on two values would only lure the planner away from the order that lists need.
    sender = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+", db_index=False)
    recipient = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField()
    edition = models.PositiveIntegerField(default=0, db_column="revision")  # tells that a form is outdated

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return import_string(settings.CASE_KINDS[self.kind]).address(self)

    def other(self, party: Party) -> Party:
        return self.recipient if party == self.sender else self.sender

    @property
    def is_domestic(self) -> bool:
        """Whether it is one Party's own affair, of which the other must learn nothing."""
        return self.sender_id == self.recipient_id

    def is_known_to(self, party: Party) -> bool:
        return party.pk in (self.sender_id, self.recipient_id)

    @property
    def hosted_parties(self) -> list[Party]:
        return [party for party in dict.fromkeys((self.sender, self.recipient)) if party.hosted]

    @classmethod
    def of(cls, party: Party) -> models.QuerySet[Self]:
        cases: models.QuerySet[Self] = models.QuerySet(cls).filter(Q(sender=party) | Q(recipient=party))
        return cases.select_related("sender", "recipient")


class Responsibility(models.Model):
    case = models.ForeignKey(Case, on_delete=models.PROTECT, related_name="responsibilities")
    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    officer = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["case", "party"], name="one_officer_a_party")]


class EventQuerySet(models.QuerySet["Event"]):
    def seen_by(self, party: Party) -> Self:
        return self.filter(Q(private_to=None) | Q(private_to=party))

    def update(self, **_: Any) -> NoReturn:
        raise TypeError("Events are append-only.")

    def delete(self) -> NoReturn:
        raise TypeError("Events are append-only.")


class Event(models.Model):
    """Who did what, when and why. Never changed: a correction is another event."""

    case = models.ForeignKey(Case, on_delete=models.PROTECT, related_name="events")
    kind = models.CharField(max_length=30)
    at = models.DateTimeField()  # when it took effect
    recorded_at = models.DateTimeField(db_index=True)
    by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    text = StatementField()
    reason = models.TextField(blank=True)
    private_to = models.ForeignKey(Party, null=True, on_delete=models.PROTECT, related_name="+")
    outgoing = models.ForeignKey(Outgoing, null=True, on_delete=models.PROTECT, related_name="+")
    incoming = models.ForeignKey(Incoming, null=True, on_delete=models.PROTECT, related_name="+")
    key = models.CharField(max_length=100, blank=True)  # names what may happen only once

    objects = EventQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["case", "key"], condition=~Q(key=""), name="one_event_a_key")
        ]

    def save(self, **options: Any) -> None:
        if self.pk is not None:
            raise TypeError("Events are append-only.")
        super().save(**options)

    def delete(self, *_args: Any, **_options: Any) -> NoReturn:
        raise TypeError("Events are append-only.")


class Document(models.Model):
    """A file that an officer attached to an event, such as a letter on paper."""

    event = models.ForeignKey(Event, on_delete=models.PROTECT, related_name="documents")
    name = models.TextField()
    data = models.BinaryField()


class ReservedReference(models.Model):
    """Kept for a case whose files are being written. The files quote it."""

    reference = models.CharField(max_length=30, primary_key=True)
    holder = models.CharField(max_length=50)
