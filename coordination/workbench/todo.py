"""What the workbench puts on the first page."""

from datetime import datetime

from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.assessments import antennas
from coordination.pages.todo_lines import Task
from coordination.parties.models import Party
from coordination.treaty import borders
from coordination.words import say
from coordination.workbench import antenna_use


def tasks(party: Party, now: datetime) -> list[Task]:
    return [*_borders(party), *_refused_patterns(party)]


def _refused_patterns(party: Party) -> list[Task]:
    return [
        Task(
            title=_("The antenna pattern {name} cannot be a base station's").format(name=antenna.name),
            detail=_("Check again the cells that were checked with it, then remove it."),
            url=reverse("workbench:antenna", args=[antenna.pk]),
            urgent=antenna_use.cells_checked_with(antenna).exists(),
        )
        for antenna in antennas.search(party, "").exclude(fault="")
    ]


def _borders(party: Party) -> list[Task]:
    return [
        Task(
            title=say("border_change.awaits_admin", country=change.party),
            detail=_("An admin accepts or declines it."),
            url=reverse("workbench:border", args=[change.pk]),
        )
        for change in borders.waiting().exclude(party=party).select_related("party")
    ]
