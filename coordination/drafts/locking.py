"""Every change of a draft takes its lock and raises its edition."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.drafts.models import Draft
from coordination.parties.models import User


def require_open(draft: Draft) -> None:
    if draft.submitted_at:
        raise ValidationError(_("This draft has been submitted, and can no longer be changed."))


def require_checked(draft: Draft) -> None:
    if draft.chunks.exists():
        raise ValidationError(_("This draft's cells are still being checked. Wait until that has finished."))


def require_edition(draft: Draft, seen: int | None) -> None:
    if seen not in (None, draft.edition):
        message = _("%(who)s changed this draft after you opened the page. Look it over and try again.")
        raise ValidationError(message % {"who": draft.changed_by or _("A new check")})


def lock(draft: Draft) -> None:
    """Within a transaction: takes the draft's lock and reads it afresh."""
    try:
        draft.refresh_from_db(from_queryset=Draft.objects.select_for_update())
    except Draft.DoesNotExist:
        raise ValidationError(_("This draft has been deleted.")) from None


@contextmanager
def changing(draft: Draft, *, by: User | None, now: datetime, edition: int | None = None) -> Iterator[None]:
    """One transaction. An officer who saw an older `edition` is told, and changes nothing."""
    with transaction.atomic():
        lock(draft)
        require_open(draft)
        require_checked(draft)
        require_edition(draft, edition)
        yield
        draft.edition += 1
        draft.changed_at, draft.changed_by = now, by
        draft.save()
