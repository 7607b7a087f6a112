"""The border in use, and replacing it.

An installation has one border, on which the verdicts of every hosted Party depend. So where both
Parties are hosted, an admin of one proposes a change, and it waits for an admin of the other.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import lru_cache

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.formats.problems import BadInput
from coordination.formats.text import one_line, shortened
from coordination.parties import audit
from coordination.parties.models import Party, User
from coordination.radio.geography import Geography, shipped
from coordination.treaty.consent import lock_treaty
from coordination.treaty.models import BorderChange
from coordination.treaty.versions import treaty_on
from coordination.words import say


def current_geography() -> Geography:
    """Asks the database each time, so that every process follows a change of the border at once."""
    latest = adopted().values_list("digest", "file_name").first()
    return _replaced(latest[0]) if latest and latest[1] else shipped()


def kept_geography(digest: str) -> Geography | None:
    """The geography of that digest, if this installation has ever used it."""
    if digest == shipped().digest:
        return shipped()
    kept = BorderChange.objects.filter(digest=digest, number__isnull=False).exclude(file_name="")
    return _replaced(digest) if kept.exists() else None


@lru_cache(maxsize=4)
def _replaced(digest: str) -> Geography:
    files = BorderChange.objects.filter(digest=digest).exclude(file_name="").values_list("geojson", flat=True)
    return shipped().with_border(bytes(files[0]))


def adopted() -> QuerySet[BorderChange]:
    """The one in use, then those before it."""
    return BorderChange.objects.filter(number__isnull=False).defer("geojson").order_by("-number")


def waiting() -> QuerySet[BorderChange]:
    return BorderChange.objects.filter(proposed_at__isnull=False, number=None).defer("geojson")


def geography_of(change: BorderChange) -> Geography:
    return shipped().with_border(bytes(change.geojson)) if change.file_name else shipped()


def preview(party: Party, file_name: str, geojson: bytes, now: datetime) -> BorderChange:
    """Checks a file and keeps it for a look. With no name, it is the shipped border. Nothing changes yet."""
    name = file_name and (shortened(one_line(file_name), 120) or "border.geojson")
    change = BorderChange(party=party, file_name=name, geojson=geojson, created_at=now)
    treaty = treaty_on(timezone.localdate(now))
    try:
        geography = geography_of(change)
        for country in treaty.parties:
            geography.lines(country, treaty.lines.inner_km, treaty.lines.sea_border)
    except ValueError as error:
        raise BadInput(str(error)) from None
    change.digest = geography.digest
    _require_new(change)
    with transaction.atomic():
        BorderChange.objects.filter(party=party, proposed_at=None).delete()
        change.save()
    return change


def confirm(change: BorderChange, *, by: User, now: datetime) -> None:
    """Confirms one's own preview or the other Party's proposal. It is adopted once each hosted Party has."""
    with _deciding(change):
        _require_new(change)
        if change.proposed_at and change.party_id == by.party_id:
            raise ValidationError(_("This border is waiting for the other Party."))
        if not change.proposed_at and by.party.neighbour().hosted:
            if waiting().exists():
                raise ValidationError(_("Another border is waiting for a decision. Settle that one first."))
            _log(change, "proposed", by, now)
        else:
            change.number = (BorderChange.objects.aggregate(last=Max("number"))["last"] or 0) + 1
            change.adopted_at = now
            _log(change, "adopted", by, now)
        change.proposed_at = change.proposed_at or now
        change.save(update_fields=["proposed_at", "adopted_at", "number"])


def discard(change: BorderChange, *, by: User, now: datetime) -> None:
    """Drops a preview, withdraws one's own proposal, or declines the other Party's."""
    with _deciding(change):
        if change.proposed_at:
            _log(change, "withdrawn" if change.party_id == by.party_id else "declined", by, now)
        change.delete()


@contextmanager
def _deciding(change: BorderChange) -> Iterator[None]:
    with transaction.atomic():
        lock_treaty()
        try:
            change.refresh_from_db(from_queryset=BorderChange.objects.filter(number=None))
        except BorderChange.DoesNotExist:
            raise ValidationError(_("This border has already been decided on.")) from None
        yield


def _require_new(change: BorderChange) -> None:
    if change.digest == current_geography().digest:
        raise ValidationError(_("This is the border that is already in use."))


def _log(change: BorderChange, step: str, by: User, now: datetime) -> None:
    kind = f"border_change.{step}" if change.file_name else f"border_return.{step}"
    facts = {"file": change.file_name, "digest": change.digest[:12]}
    audit.record(by, say(kind, **facts), now)
    if (other := by.party.neighbour()).hosted:
        audit.record(None, say(f"{kind}_by", country=by.party, **facts), now, party=other)
