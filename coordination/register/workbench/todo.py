"""What the workbench puts on the first page."""

from datetime import datetime

from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.pages.tasks import Task
from coordination.parties.models import Party
from coordination.register.workbench import borders


def tasks(party: Party, now: datetime) -> list[Task]:
    return [
        Task(
            title=_("%(party)s proposes another border for the checks") % {"party": change.party},
            detail=_("An admin accepts or declines it."),
            url=reverse("workbench:border", args=[change.pk]),
        )
        for change in borders.waiting().exclude(party=party).select_related("party")
    ]
