"""The sweep: each app in turn asks the database what is due. Any number may run at once."""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection
from django.utils import timezone
from django.utils.translation import gettext_noop

from coordination.cases import concerns, filing
from coordination.drafts import background
from coordination.mail import mailbox, outbox
from coordination.register.lapses import reassessment
from coordination.register.rechecks import sweeping
from coordination.requests.clock import deadlines, setbacks
from coordination.requests.incoming import opening, possible_requests
from coordination.requests.outgoing import background as sending
from coordination.site import database, upgrades
from coordination.site.models import Heartbeat

logger = logging.getLogger(__name__)

Step = Callable[[datetime], object]


def read_mailbox(now: datetime) -> None:
    if mailbox.configured():
        mailbox.read(now, wanted=concerns.may_matter, back_to=deadlines.running_since())


# Mail is read before deadlines are judged, and sent after everything that may queue some.
STEPS: dict[str, Step] = {
    gettext_noop("finishing the upgrade"): upgrades.finish,
    gettext_noop("checking the system clock"): setbacks.check,
    gettext_noop("reading the mailbox"): read_mailbox,
    gettext_noop("trying queued requests again"): opening.try_again,
    gettext_noop("filing mail"): filing.file_new,
    gettext_noop("warning of possible requests"): possible_requests.warn_due,
    gettext_noop("acting on deadlines"): deadlines.advance_due,
    gettext_noop("reviewing operators' arrangements"): reassessment.review,
    gettext_noop("resuming checks"): background.resume,
    gettext_noop("resuming the sending of drafts"): sending.resume,
    gettext_noop("sending mail"): outbox.deliver,
    gettext_noop("checking the register again"): sweeping.recheck,  # may take a while, and queues nothing
}


def run() -> list[str]:
    """Gives the names of the steps that failed."""
    failed = [name for name, step in STEPS.items() if not _attempt(name, step)]
    if not _attempt("recording the heartbeat", lambda now: _beat(now, failed)):
        failed.append("recording the heartbeat")
    return failed


def has_just_run(now: datetime) -> bool:
    lately = now - timedelta(seconds=settings.SWEEP_INTERVAL_S / 2)
    return Heartbeat.objects.filter(at__range=(lately, now)).exists()


def finish_upgrade() -> bool:
    return _attempt("finishing the upgrade", upgrades.finish)


def send_mail() -> None:
    _attempt("sending mail", outbox.deliver)


def _attempt(name: str, step: Step) -> bool:
    try:
        step(timezone.now())
    except (OperationalError, InterfaceError) as error:
        logger.error("The sweep failed at %s. %s", name, database.explain(error))
    except Exception:
        logger.exception("The sweep failed at %s.", name)
    else:
        return True
    finally:
        # A step may have caught the error itself. If the connection was dropped, the next gets a new one.
        if connection.errors_occurred and not connection.in_atomic_block:
            connection.close_if_unusable_or_obsolete()
    return False


def _beat(now: datetime, failed: list[str]) -> None:
    Heartbeat.objects.bulk_create(
        [Heartbeat(pk=1, at=now, failed=failed)],
        update_conflicts=True,
        unique_fields=["pk"],
        update_fields=["at", "failed"],
    )
