"""The part of an upgrade that needs today's code, and so cannot be a migration.

`init` and `restore` run it after the migrations. A step that fails, as it may while the terrain cannot be
read, is tried again by every sweep. So each step must be safe to run twice.
"""

from collections.abc import Callable
from datetime import datetime

from coordination.assessments import antennas
from coordination.register.upgrade import cover
from coordination.requests import register_upgrade, standing
from coordination.requests.clock import screening
from coordination.requests.incoming import opening
from coordination.requests.outgoing import adverse_replies
from coordination.site.models import PendingUpgrade

STEPS: dict[str, dict[str, Callable[[datetime], object]]] = {
    "1.0.0": {
        "the register's histories": register_upgrade.correct_histories,
        "what agreements cover": cover.judge_changes,
        "refused patterns": antennas.mark_refused,
        "bounced rounds": standing.enter_bounces,
        "clocks for the queue": opening.start_clocks,
        "old refusals and conditions": adverse_replies.pass_over_old,
        "stored mail": screening.judge_earlier_releases_mail,
    },
}
"""By the release that stored the data. A step's name is stored once it has succeeded."""

UNFINISHED = "The upgrade is not finished. Mend the cause above; each sweep tries again."


def finish(now: datetime) -> None:
    """Raises only after every step has had its turn."""
    failures = []
    for pending in PendingUpgrade.objects.order_by("pk"):
        row, steps = PendingUpgrade.objects.filter(pk=pending.pk), STEPS[pending.from_release]
        for name in [name for name in steps if name not in pending.done]:
            try:
                steps[name](now)
            except Exception as error:
                failures.append(error)
            else:
                pending.done.append(name)
                row.update(done=pending.done)
        if steps.keys() <= set(pending.done):
            row.delete()
    if failures:
        raise ExceptionGroup("The upgrade is not finished", failures)
