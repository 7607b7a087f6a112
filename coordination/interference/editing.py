"""Preparing our own complaint, and completing our copy of the neighbour's."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.measurement import Judgement, Reading, judge
from coordination.arrangement.sources import Emission
from coordination.arrangement.storage import dump
from coordination.cases import timeline
from coordination.cases.models import Document, Event
from coordination.formats.appendix10.documents import write_text
from coordination.formats.mime import Attachment
from coordination.interference.models import Complaint, Draft, Subject
from coordination.parties.models import User
from coordination.register.models import RegisteredCell
from coordination.treaty.borders import current_geography
from coordination.treaty.versions import treaty_on
from coordination.words import Statement, say

MAX_READINGS = 1000


def judged(readings: Sequence[Reading], now: datetime) -> Judgement:
    if len(readings) > MAX_READINGS:
        message = _("A complaint holds at most {most:,} readings. Choose those near the border.")
        raise ValidationError(message.format(most=MAX_READINGS))
    return judge(readings, treaty_on(timezone.localdate(now)), current_geography())


def start(
    emission: Emission,
    stated: Mapping[str, str],
    readings: Sequence[Reading] = (),
    *,
    victim: RegisteredCell | None = None,
    by: User,
    now: datetime,
) -> Draft:
    draft = Draft(
        sender=by.party,
        observed=dump(emission),
        stated=dict(stated),
        victim=victim,
        created_by=by,
        created_at=now,
    )
    draft.keep(judged(readings, now))
    draft.save()
    return draft


@contextmanager
def changing(subject: Subject, seen: int | None) -> Iterator[None]:
    """Locks and reads it afresh, and saves it afterwards. `seen` is the edition that the page showed."""
    with transaction.atomic():
        if not type(subject).objects.select_for_update(no_key=True).filter(pk=subject.pk):
            raise ValidationError(_("The draft has been deleted."))
        subject.refresh_from_db()
        if isinstance(subject, Draft) and subject.sent_as:
            raise ValidationError(_("This draft has been sent as {case}.").format(case=subject.sent_as))
        if not subject.is_editable:
            raise ValidationError(_("{case} can no longer be changed.").format(case=subject))
        if seen not in (None, subject.edition):
            raise timeline.out_of_date(subject)  # type: ignore[arg-type]
        subject.edition += 1
        yield
        subject.save()


def keep_copy(case: Complaint, event: Event) -> None:
    """Our copy of the neighbour's complaint can change, so the timeline keeps each state as evidence."""
    Document.objects.create(event=event, name=f"{case}-as-entered.txt", data=write_text(case.report()))


def _note(
    subject: Subject, text: Statement, by: User, now: datetime, document: Attachment | None = None
) -> None:
    if isinstance(subject, Complaint):
        keep_copy(subject, timeline.record(subject, "completed", text, now, by=by, document=document))


def describe(
    subject: Subject,
    emission: Emission,
    stated: Mapping[str, str],
    *,
    victim: RegisteredCell | None = None,
    by: User,
    now: datetime,
    seen: int | None = None,
) -> None:
    with changing(subject, seen):
        subject.observed, subject.stated = dump(emission), dict(stated)
        if isinstance(subject, Draft):
            subject.victim = victim
        _note(subject, say("complaint.particulars_corrected"), by, now)


def add_readings(
    subject: Subject,
    readings: Sequence[Reading],
    *,
    replace: bool = False,
    table: Attachment | None = None,
    by: User,
    now: datetime,
) -> None:
    """A table that is uploaded twice would shift the median, so what is there already is not added."""
    with changing(subject, None):
        kept = [] if replace else subject.judgement.readings
        known = set(kept)
        if not (new := [each for each in readings if each not in known]):
            raise ValidationError(_("This has been entered already. To repeat a reading, give its time."))
        subject.keep(judged([*kept, *new], now))
        entered = say("complaint.readings_entered", count=len(new))
        text = say("complaint.readings_replaced") if replace else entered
        _note(subject, text, by, now, table)


def remove_reading(
    subject: Subject, number: int, *, by: User, now: datetime, seen: int | None = None
) -> None:
    with changing(subject, seen):
        readings = subject.judgement.readings
        if not 1 <= number <= len(readings):
            raise ValidationError(_("There is no such reading."))
        del readings[number - 1]
        subject.keep(judged(readings, now))
        _note(subject, say("complaint.reading_removed", number=number), by, now)


def name_source(draft: Draft, source: RegisteredCell | None) -> None:
    with changing(draft, None):
        draft.source = source


def discard(draft: Draft) -> None:
    if not Draft.objects.filter(pk=draft.pk, sent_as=None).delete()[0]:
        raise ValidationError(_("The draft has already been sent or deleted."))
