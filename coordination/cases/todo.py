"""What this app puts on the first page."""

from datetime import datetime

from coordination.pages.tasks import Task
from coordination.parties.models import Party


def tasks(party: Party, now: datetime) -> list[Task]:
    return []
