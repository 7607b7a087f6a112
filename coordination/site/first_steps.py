"""What a new installation still lacks, listed for admins until each step is done or dismissed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.conf import settings
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.mail import mailbox, outbox
from coordination.mail.models import Outgoing
from coordination.operators.models import Operator
from coordination.parties import audit, letterhead
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Party, Role
from coordination.register.models import HistoryEntry
from coordination.site.backups import last_made
from coordination.site.manual import topics
from coordination.site.models import DismissedStep
from coordination.treaty import borders
from coordination.words import Statement, say


@dataclass(frozen=True)
class FirstStep:
    key: str
    title: Statement
    url: str
    done: bool
    why: str  # what goes wrong while it is not done


def steps(party: Party, now: datetime) -> list[FirstStep]:
    return [
        FirstStep(key, say(f"first_step.{key}"), url, done, why)
        for key, url, done, why in _checks(party, now)
    ]


def listed(party: Party, now: datetime) -> list[FirstStep]:
    """Those not dismissed. Once all of them are done, there is no list."""
    dismissed = set(DismissedStep.objects.filter(party=party).values_list("key", flat=True))
    kept = [step for step in steps(party, now) if step.done or step.key not in dismissed]
    return [] if all(step.done for step in kept) else kept


def _checks(party: Party, now: datetime) -> Iterator[tuple[str, str, bool, str]]:
    addressed = bool(party.addresses and party.neighbour().addresses)
    yield "addresses", reverse("parties:settings"), addressed, _("No letter can leave until both have one.")
    yield "sending", reverse("mail:settings"), *_sending(party)
    yield "reading", reverse("mail:settings"), *_reading(now)
    yield (
        "letterhead",
        reverse("parties:letterhead"),
        letterhead.is_set(party),
        _("Letters have no logo, postal address or signatory yet."),
    )
    yield (
        "colleagues",
        reverse("parties:users"),
        party.users.filter(is_active=True).count() > 1,
        _("You are the only user, so nobody sees a deadline while you are away."),
    )
    yield (
        "operators",
        reverse("operators:list"),
        any(Operator.objects.filter(party=party).values_list("contacts", flat=True)),
        _("No operator has a contact yet, so none can mail a list or be told a decision."),
    )
    yield (
        "earlier",
        reverse("register:import"),
        HistoryEntry.objects.filter(party=party, imported=True).exists(),
        _("Until they are imported, cells that are already coordinated count as new."),
    )
    yield (
        "terrain",
        reverse("workbench:geography"),
        bool(settings.TERRAIN),
        _("Without elevation files, cells are checked as if the ground were level."),
    )
    yield (
        "border",
        reverse("workbench:geography"),
        borders.adopted().exists(),
        _("The border is OpenStreetMap's. Replace it with a surveyed one, or dismiss this step to keep it."),
    )
    yield (
        "backup",
        topics.address("administrators/operation#backup"),
        last_made.is_noted(),
        _("No backup has been made on this server."),
    )


def _sending(party: Party) -> tuple[bool, str]:
    if not outbox.configured():
        return False, _("No mail server is set, so staff must download each letter and send it themselves.")
    tests = Outgoing.objects.filter(party=party, kind="test", sent_at__isnull=False, failed={})
    return tests.exists(), _("A mail server is set. Send a test message.")


def _reading(now: datetime) -> tuple[bool, str]:
    if not mailbox.configured():
        return False, _("No mailbox is set, so staff must upload every message from the neighbour.")
    box = mailbox.state()
    return bool(box and box.read_at), mailbox.problem(now) or _("The mailbox has not been read yet. Test it.")


@allow(Role.ADMIN)
@require_POST
def dismiss(request: SignedIn, key: str) -> HttpResponse:
    party, now = request.user.party, timezone.now()
    step = next((each for each in steps(party, now) if each.key == key), None)
    if step is None:
        raise Http404
    if DismissedStep.objects.get_or_create(party=party, key=key)[1]:
        audit.record(request.user, say("first_step.dismissed", step=step.title), now)
    return redirect("today")
