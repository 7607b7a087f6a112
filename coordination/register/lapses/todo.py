"""What the lapse of an operators' arrangement puts on the first page."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Count
from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.pages.todo_lines import Task
from coordination.parties.models import Party
from coordination.register.lapses import exposure


def tasks(party: Party, now: datetime) -> Iterator[Task]:
    cause = "assessment__lapse__arrangement"
    counted = exposure.exposed(party).filter(**{f"{cause}__isnull": False}).order_by()
    for pk, name, count in counted.values_list(cause, f"{cause}__name").annotate(Count("pk")):
        yield Task(
            title=exposure.headline(name, count),
            url=reverse("operators:arrangement", args=[pk]),
            detail=_("Make a draft of them, and send the request."),
            urgent=True,
        )
