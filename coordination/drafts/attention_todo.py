"""The first page's lines about registered cells that need a request, have a new verdict or are in doubt."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.pages.todo_lines import Task
from coordination.parties.models import Party
from coordination.register.attention import doubts, uncovered
from coordination.register.models import CellInDoubt
from coordination.register.rechecks.findings import unseen


def tasks(party: Party, now: datetime) -> Iterator[Task]:
    url = reverse("drafts:review")
    if count := unseen(party).count():
        title = ngettext(
            "The verdict of one registered cell has changed: {refs}",
            "The verdicts of {count} registered cells have changed: {refs}",
            count,
        ).format(count=count, refs=_some(unseen(party).values_list("cell__ref", flat=True)))
        yield Task(
            title=title,
            url=reverse("drafts:rechecks"),
            detail=_("The register was checked again after a change of method, terrain or border."),
        )
    if count := uncovered(party).count():
        title = ngettext(
            "One cell needs coordination, and none has been asked for: {refs}",
            "{count} cells need coordination, and none has been asked for: {refs}",
            count,
        ).format(count=count, refs=_some(uncovered(party).values_list("ref", flat=True)))
        yield Task(
            title=title,
            url=url,
            detail=_("See why, make a draft, and send the request."),
            urgent=True,
        )
    titles = {
        CellInDoubt.Kind.TWO_REQUESTS: _("These cells wait in more than one request: {refs}"),
        CellInDoubt.Kind.CONDITIONS: _(
            "The upgrade found cells that changed under conditions in text: {refs}"
        ),
    }
    for kind, title in titles.items():
        if refs := _some(doubts(party).filter(kind=kind).values_list("cell__ref", flat=True)):
            yield Task(
                title=title.format(refs=refs),
                url=f"{url}#{kind}",
                detail=_("They keep their standing. Look them over."),
            )


def _some(refs: QuerySet[Any, str], most: int = 8) -> str:
    first = list(refs[: most + 1])
    return ", ".join([*first[:most], "…"] if len(first) > most else first)
