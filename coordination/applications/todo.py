"""What applications put on the first page."""

from datetime import datetime

from django.utils.translation import gettext as _

from coordination.applications import steps
from coordination.applications.models import Application
from coordination.pages.todo_lines import Task
from coordination.parties.models import Party


def tasks(party: Party, now: datetime) -> list[Task]:
    """However many there are, none leaves the page until its operator has been told."""
    ours = Application.objects.filter(sender=party)
    found = {pk: step for pk, step in steps.of_each(ours, now).items() if step.detail}
    return [
        _task(each, found[each.pk])
        for each in ours.filter(pk__in=found).select_related("operator").order_by("pk")
    ]


def _task(application: Application, step: steps.Step) -> Task:
    title = (
        _("Tell the operator: {operator}, {case}")
        if step.letter
        else _("Check the list of {operator}, {case}")
    )
    return Task(
        title=title.format(operator=application.operator, case=application),
        detail=step.detail,
        url=step.letter or application.get_absolute_url(),
        matter=step.matter or application.reference,
        urgent=step.urgent,
    )
