"""Each user's calendar of deadlines, behind a link that can be revoked."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from coordination.formats.calendar import Day, write_calendar
from coordination.pages.links import link
from coordination.parties import audit
from coordination.parties.link_secrets import digest_of, new_secret
from coordination.parties.models import Party, User
from coordination.requests.models import CalendarLink, Round, Stage, Status
from coordination.words import say


def subscribe(user: User, now: datetime) -> str:
    """A new secret, which replaces the user's earlier one."""
    secret = new_secret()
    CalendarLink.objects.update_or_create(
        user=user, defaults={"digest": digest_of(secret), "generation": user.generation, "created_at": now}
    )
    audit.record(user, say("subscription.made"), now)
    return secret


def revoke(user: User, now: datetime) -> None:
    if CalendarLink.objects.filter(user=user).delete()[0]:
        audit.record(user, say("subscription.revoked"), now)


def live() -> QuerySet[CalendarLink]:
    return CalendarLink.objects.filter(generation=F("user__generation"))


def feed(secret: str, now: datetime) -> bytes | None:
    found = live().filter(digest=digest_of(secret), user__is_active=True, user__party__hosted=True).first()
    return write_calendar(_("Coordination deadlines"), _days(found.user.party), now) if found else None


def _days(party: Party) -> Iterator[Day]:
    rounds = Round.objects.exclude(request__stage=Stage.CLOSED).filter(
        cells__current=True, cells__status=Status.WAITING
    )
    for round in rounds.distinct().select_related("request__sender", "request__recipient"):
        case, clock = round.request, round.clock
        if clock is None:
            continue
        if case.recipient == party:
            titles = _("{case}: our answer is due"), _("{case}: last day to answer, or silence is consent")
        else:
            titles = _("{case}: the reminder goes out"), _("{case}: last day for their reply")
        about = say("subscription.round", number=round.number, sender=case.sender, recipient=case.recipient)
        description = f"{about}\n{link(case.get_absolute_url())}".strip()
        for name, on, title in zip(
            ("reminder", "last"), (clock.reminder_on, clock.last_day), titles, strict=True
        ):
            uid = f"{case.reference}-{round.number}-{name}@{party.code.lower()}.coordination"
            yield Day(uid=uid, on=on, title=title.format(case=case), description=description)
